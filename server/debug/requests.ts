/** What each request of the Debug Adapter Protocol does. */
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { quoteName } from '../../engine/net/names.js';
import { toSeconds, toTicks } from '../../engine/net/ticks.js';
import type { NamedStep } from '../../engine/semantics/replay.js';
import { hasClock, type Choice } from '../../engine/simulation/cursor.js';
import { capitalised } from '../../language/diagnostics/finding.js';
import { readNumber } from '../../language/syntax/numbers.js';
import { UserError } from '../../library/errors.js';
import type { DebugRequests, LaunchArguments } from '../protocol.js';
import { nextStation } from './clock.js';
import { threadId, type Debuggee } from './debuggee.js';
import {
  decodeReference,
  describeStep,
  evaluateText,
  fireableMoves,
  frames,
  positionOfFrame,
  scopes,
  variables,
  whyDisabled,
} from './inspection.js';
import { isSameSource } from './program.js';
import { traceFile } from './start.js';

/** `after` runs once the response is sent, because an editor must not hear of a stop before that. */
export interface Reply<Body = object> {
  readonly body?: Body;
  readonly after?: () => void;
}

type Handler<Arguments, Body = object> = (debuggee: Debuggee, args: Arguments) => Reply<Body> | Promise<Reply<Body>>;

const capabilities: Dap.Capabilities = {
  supportsConfigurationDoneRequest: true,
  supportsStepBack: true,
  supportsStepInTargetsRequest: true,
  supportsRestartRequest: true,
  supportsRestartFrame: true,
  supportsTerminateRequest: true,
  supportsConditionalBreakpoints: true,
  supportsHitConditionalBreakpoints: true,
  supportsLogPoints: true,
  supportsFunctionBreakpoints: true,
  supportsDataBreakpoints: true,
  supportsBreakpointLocationsRequest: true,
  supportsSetVariable: true,
  supportsEvaluateForHovers: true,
  supportsCompletionsRequest: true,
  supportsExceptionInfoRequest: true,
  exceptionBreakpointFilters: [
    { filter: 'deadlock', label: 'Deadlock', description: 'Stop where nothing is enabled and no final holds.', default: true },
    { filter: 'check', label: 'Failed check', description: 'Stop where an always, never or safe check begins to fail.', default: true },
  ],
};

function resolved({ run }: Debuggee, named: NamedStep): Choice {
  const step = run.timeline.resolve(named);
  if (typeof step === 'string') throw new UserError(`${/^(there|time|this net) /.test(step) ? capitalised(step) : step}.`);
  return step;
}

const step: Handler<object> = ({ run }) => ({ after: () => run.step() });

function seconds({ run }: Debuggee, text: string): number {
  const value = readNumber(text.replace(/ (?=[a-z]+$)/, '')) ?? Number(evaluateText(run, text));
  if (Number.isNaN(value)) throw new UserError(`${text} is not a time.`);
  return value;
}

/** By a span of time, or without one to the next moment at which a window opens or closes. */
function advance(debuggee: Debuggee, span: string = ''): NamedStep {
  const { net, now } = debuggee.run.timeline;
  if (span.trim() !== '') return { until: toSeconds(net, now.time + toTicks(net, seconds(debuggee, span.trim()))) };
  return { until: toSeconds(net, nextStation(net, now) ?? now.time + toTicks(net, 1)) };
}

/** `fire NAME`, `fire NAME at TIME`, `wait` and `wait SPAN`. */
function consoleCommand(debuggee: Debuggee, text: string): NamedStep | undefined {
  const { net, constants } = debuggee.run.program;
  const [, fire, at] = /^\s*fire\s+(`.*`\S*|[\p{L}_].*?)(?:\s+at\s+(.+?))?\s*$/u.exec(text) ?? [];
  if (fire !== undefined) return at === undefined ? fire : { fire, at: seconds(debuggee, at) };
  const wait = /^\s*wait(?:\s+([\p{L}\d_`(].*?))?\s*$/u.exec(text);
  const isName =
    wait?.[1] === undefined &&
    (constants.has('wait') || [...net.places, ...net.transitions, ...net.lets].some(({ name }) => name === 'wait'));
  return wait && !isName && hasClock(net) ? advance(debuggee, wait[1]) : undefined;
}

const evaluate: Handler<Dap.EvaluateArguments, Dap.EvaluateResponse['body']> = (debuggee, { expression, frameId, context }) => {
  const { run } = debuggee;
  const command = context === 'repl' ? consoleCommand(debuggee, expression) : undefined;
  if (command === undefined) return { body: { result: evaluateText(run, expression, frameId), variablesReference: 0 } };
  const choice = resolved(debuggee, command);
  const result = `${typeof choice.step === 'number' ? 'fired ' : ''}${describeStep(run.timeline, choice)}`;
  debuggee.isQuiet = true;
  return { body: { result, variablesReference: 0 }, after: () => run.step(choice) };
};

const setVariable: Handler<Dap.SetVariableArguments, Dap.SetVariableResponse['body']> = (debuggee, { variablesReference, name, value }) => {
  const { run } = debuggee;
  const { frame, scope } = decodeReference(variablesReference);
  if (scope !== 'Marking') throw new UserError('Only the places under Marking can be changed.');
  if (positionOfFrame(run, frame) !== run.timeline.position)
    throw new UserError('This marking is in the past. Go back to it first, with Restart Frame.');
  const tokens = evaluateText(run, value, frame);
  if (Number.isNaN(Number(tokens))) throw new UserError(`${value} is not a number.`);
  const edit = resolved(debuggee, { place: name, tokens: Number(tokens) });
  debuggee.isQuiet = true;
  return { body: { value: tokens }, after: () => run.step(edit) };
};

const completions: Handler<Dap.CompletionsArguments, Dap.CompletionsResponse['body']> = ({ run, origin }, { text, column }) => {
  const { net, constants } = run.program;
  const targets: Dap.CompletionItem[] = /^\s*fire\s/.test(text.slice(0, column - origin.column))
    ? fireableMoves(run.timeline, run.timeline.now).map(({ name }) => ({ label: name, type: 'function' }))
    : [
        ...['fire', ...(hasClock(net) ? ['wait'] : [])].map((label) => ({ label, type: 'keyword' as const })),
        ...[...[...net.places, ...net.lets].map(({ name }) => name), ...constants.keys()].map((name) => ({
          label: quoteName(name),
          type: 'variable' as const,
        })),
      ];
  return { body: { targets } };
};

const breakpointLocations: Handler<Dap.BreakpointLocationsArguments, Dap.BreakpointLocationsResponse['body']> = (
  debuggee,
  { source, line, endLine = line },
) => {
  const { program } = debuggee.run;
  const sites = isSameSource(source.path ?? '', program.path) ? [...program.source.places, ...program.source.transitions] : [];
  return {
    body: { breakpoints: sites.map(({ name }) => debuggee.located(name.start)).filter((at) => at.line >= line && at.line <= endLine) },
  };
};

const standard = {
  initialize: (debuggee: Debuggee, { linesStartAt1 = true, columnsStartAt1 = true }: Dap.InitializeRequestArguments): Reply => {
    debuggee.origin = { line: Number(linesStartAt1), column: Number(columnsStartAt1) };
    return { body: capabilities, after: () => debuggee.emit('initialized') };
  },
  launch: async (debuggee: Debuggee, args: Partial<LaunchArguments>): Promise<Reply> => {
    await debuggee.load(args);
    return { after: () => debuggee.begin() };
  },
  restart: async (debuggee: Debuggee, args: { readonly arguments?: Partial<LaunchArguments> }): Promise<Reply> => {
    await debuggee.load(args.arguments);
    return { after: () => debuggee.begin() };
  },
  configurationDone: (debuggee: Debuggee): Reply => ({ after: () => debuggee.configured() }),
  terminate: (debuggee: Debuggee): Reply => {
    debuggee.dispose();
    return { after: () => debuggee.emit('terminated') };
  },

  setBreakpoints: async (debuggee: Debuggee, { source, breakpoints = [] }: Dap.SetBreakpointsArguments): Promise<Reply> => {
    const { origin } = debuggee;
    const wishes = breakpoints.map(({ line, column, ...rest }) => ({
      ...rest,
      target: { kind: 'line' as const, line: line - origin.line, character: column === undefined ? undefined : column - origin.column },
    }));
    return { body: { breakpoints: await debuggee.setBreakpoints(source.path ?? '', wishes) } };
  },
  setFunctionBreakpoints: async (debuggee: Debuggee, { breakpoints }: Dap.SetFunctionBreakpointsArguments): Promise<Reply> => ({
    body: {
      breakpoints: await debuggee.setBreakpoints(
        'function',
        breakpoints.map(({ name, ...rest }) => ({ ...rest, target: { kind: 'function', name } })),
      ),
    },
  }),
  setDataBreakpoints: async (debuggee: Debuggee, { breakpoints }: Dap.SetDataBreakpointsArguments): Promise<Reply> => ({
    body: {
      breakpoints: await debuggee.setBreakpoints(
        'data',
        breakpoints.map(({ dataId, ...rest }) => ({ ...rest, target: { kind: 'data', name: dataId } })),
      ),
    },
  }),
  setExceptionBreakpoints: (debuggee: Debuggee, { filters = [], filterOptions = [] }: Dap.SetExceptionBreakpointsArguments): Reply => {
    debuggee.setFilters([...filters, ...filterOptions.map(({ filterId }) => filterId)]);
    return {};
  },
  dataBreakpointInfo: ({ run }: Debuggee, { name }: Dap.DataBreakpointInfoArguments): Reply<Dap.DataBreakpointInfoResponse['body']> => ({
    body: run.program.net.places.some((place) => place.name === name)
      ? { dataId: name, description: name, accessTypes: ['write'], canPersist: true }
      : { dataId: null, description: 'Only a place can be watched.' },
  }),
  breakpointLocations,

  next: step,
  stepOut: step,
  stepIn: ({ run }: Debuggee, { targetId }: Dap.StepInArguments): Reply => {
    if (targetId !== undefined && !run.timeline.now.canFire(targetId - 1)) throw new UserError('That transition cannot fire now.');
    return { after: () => run.step(targetId === undefined ? undefined : { step: targetId - 1 }) };
  },
  stepInTargets: (debuggee: Debuggee): Reply<Dap.StepInTargetsResponse['body']> => {
    const { timeline, program } = debuggee.run;
    return {
      body: {
        targets: fireableMoves(timeline, timeline.now).map(({ index, name, transition }) => ({
          id: index + 1,
          label: name,
          ...debuggee.located(program.source.transitions[transition].name.start),
        })),
      },
    };
  },
  stepBack: ({ run }: Debuggee): Reply => ({ after: () => run.seek(run.timeline.position - 1, 'step') }),
  continue: ({ run }: Debuggee): Reply => ({ body: { allThreadsContinued: true }, after: () => run.forward() }),
  reverseContinue: ({ run }: Debuggee): Reply => ({ after: () => run.backward() }),
  pause: ({ run }: Debuggee): Reply => ({ after: () => run.pause() }),
  restartFrame: ({ run }: Debuggee, { frameId }: Dap.RestartFrameArguments): Reply => ({
    after: () => run.seek(positionOfFrame(run, frameId), 'restart'),
  }),

  threads: (): Reply => ({ body: { threads: [{ id: threadId, name: 'Net' }] } }),
  stackTrace: (debuggee: Debuggee, { startFrame = 0, levels }: Dap.StackTraceArguments): Reply<Dap.StackTraceResponse['body']> => {
    const all = frames(debuggee.run);
    const stackFrames = all
      .slice(startFrame, levels ? startFrame + levels : undefined)
      .map(({ id, name, range }) => ({ id, name, source: debuggee.source(), ...debuggee.located(range.start) }));
    return { body: { stackFrames, totalFrames: all.length } };
  },
  scopes: ({ run }: Debuggee, { frameId }: Dap.ScopesArguments): Reply => ({ body: { scopes: scopes(run, frameId) } }),
  variables: ({ run }: Debuggee, { variablesReference }: Dap.VariablesArguments): Reply => ({
    body: { variables: variables(run, variablesReference) },
  }),
  source: ({ run }: Debuggee): Reply => ({ body: { content: run.program.text } }),
  exceptionInfo: ({ run: { stop } }: Debuggee): Reply<Dap.ExceptionInfoResponse['body']> => ({
    body: { exceptionId: stop.situation?.kind ?? 'none', description: stop.text, breakMode: 'always' },
  }),
  setVariable,
  evaluate,
  completions,
};

const custom: { readonly [Command in keyof DebugRequests]: Handler<DebugRequests[Command][0], DebugRequests[Command][1]> } = {
  'petrichor/state': ({ state }) => ({ body: state }),
  'petrichor/step': ({ run }, { by }) => ({ after: () => (by > 0 ? run.step() : run.seek(run.timeline.position - 1, 'step')) }),
  'petrichor/seek': ({ run }, { position }) => ({ after: () => run.seek(position, 'goto') }),
  'petrichor/fire': (debuggee, { name }) => {
    const move = resolved(debuggee, name);
    return { after: () => debuggee.run.step(move) };
  },
  'petrichor/advance': (debuggee, { span }) => {
    const wait = resolved(debuggee, advance(debuggee, span));
    return { after: () => debuggee.run.step(wait) };
  },
  'petrichor/play': ({ run }, { speed }) => ({ after: () => (speed > 0 ? run.forward(speed) : run.pause()) }),
  'petrichor/why': ({ run }, { transition }) => {
    const index = run.program.net.transitions.findIndex(({ name }) => name === transition);
    return { body: { reason: index < 0 ? `${transition} was added after this session began` : whyDisabled(run, index) } };
  },
  'petrichor/chart': (debuggee, { place }) => {
    debuggee.pinnedPlace = place;
    return { after: () => debuggee.publishState() };
  },
  'petrichor/traceFile': ({ run, launch }) => ({ body: { text: traceFile(run, launch) } }),
  'petrichor/reload': async (debuggee) => ({ after: await debuggee.reload() }),
};

/** The requests that move the run. Each says anew whether its stop is quiet. */
const motions: ReadonlySet<string> = new Set([
  'launch',
  'restart',
  'next',
  'stepIn',
  'stepOut',
  'stepBack',
  'continue',
  'reverseContinue',
  'pause',
  'restartFrame',
  'petrichor/step',
  'petrichor/seek',
  'petrichor/fire',
  'petrichor/advance',
  'petrichor/play',
  'petrichor/reload',
]);

const handlers: ReadonlyMap<string, Handler<never>> = new Map(Object.entries({ ...standard, ...custom }));

export async function handle(debuggee: Debuggee, command: string, args: { readonly quiet?: boolean } = {}): Promise<Reply> {
  const handler = handlers.get(command);
  if (!handler) throw new UserError(`The Petri net debugger has no request '${command}'.`);
  if (motions.has(command)) debuggee.isQuiet = args.quiet === true;
  const { body, after } = await handler(debuggee, args as never);
  // An editor knows that its own stepping requests resume the run. Of all others it must be told, or it keeps the last stop's reason.
  const resumesUnasked =
    after && (command.startsWith('petrichor/') ? motions.has(command) : command === 'evaluate' || command === 'setVariable');
  return !resumesUnasked
    ? { body, after }
    : {
        body,
        after: () => {
          debuggee.emit('continued', { threadId, allThreadsContinued: true });
          after();
        },
      };
}
