/** What can be typed into the debugger: expressions, commands, and new values for variables. */
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { isDeclaredPlace, outlineOf } from '../../engine/net/folding.js';
import { quoteName } from '../../engine/net/names.js';
import { toSeconds, toTicks } from '../../engine/net/ticks.js';
import { writtenName } from '../../engine/net/writing.js';
import type { NamedStep } from '../../engine/semantics/replay.js';
import { hasClock } from '../../engine/simulation/cursor.js';
import { readNumber } from '../../language/syntax/numbers.js';
import { UserError } from '../../library/errors.js';
import { nextStation } from './clock.js';
import { evaluateText, fireableMoves, positionOfFrame } from './inspection.js';
import { injecting, placeFor, switching } from './outside.js';
import type { Run } from './run.js';
import { decodeReference } from './variables.js';

function seconds(run: Run, text: string): number {
  const value = readNumber(text.replace(/ (?=[a-z]+$)/, '')) ?? Number(evaluateText(run, text));
  if (Number.isNaN(value)) throw new UserError(`${text} is not a time.`);
  return value;
}

/** By a span of time, or without one to the next moment at which a window opens or closes. */
export function advance(run: Run, span: string = ''): NamedStep {
  const { net, now } = run.timeline;
  if (span.trim() !== '') return { until: toSeconds(net, now.time + toTicks(net, seconds(run, span.trim()))) };
  return { until: toSeconds(net, nextStation(net, now) ?? now.time + toTicks(net, 1)) };
}

/** The commands that make sense for this net, as they are written. */
export function commandsFor({ program: { net } }: Run): string[] {
  return [
    'fire NAME',
    ...(hasClock(net) ? ['fire NAME at TIME', 'wait SPAN'] : []),
    ...(net.inputs ? ['switch INPUT'] : []),
    ...(outlineOf(net).places.some(({ role }) => role === 'external') ? ['inject PLACE'] : []),
  ];
}

/** Nothing if the text is not a command. */
export function commandIn(run: Run, text: string): NamedStep | undefined {
  const { program, timeline } = run;
  const { net, constants } = program;
  const [, fire, at] = /^\s*fire\s+(`.*`\S*|[\p{L}_](?:"(?:[^"\\]|\\.)*"|[^"])*?)(?:\s+at\s+(.+?))?\s*$/u.exec(text) ?? [];
  if (fire !== undefined) return at === undefined ? fire : { fire, at: seconds(run, at) };
  const [, word, name, value] = /^\s*(switch|inject)\s+(`(?:[^`\\]|\\.)*`|[\p{L}_][^\s(]*)\s*(?:\((.*)\))?\s*$/su.exec(text) ?? [];
  if (word) return word === 'switch' ? switching(program, timeline.now, name) : injecting(program, timeline.now, name, value);
  const wait = /^\s*wait(?:\s+([\p{L}\d_`(].*?))?\s*$/u.exec(text);
  const { places, transitions, lets } = outlineOf(net);
  const isName =
    wait?.[1] === undefined && (constants.has('wait') || [...places, ...transitions, ...lets].some((node) => node.name === 'wait'));
  return wait && !isName && hasClock(net) ? advance(run, wait[1]) : undefined;
}

/** The step that setting a variable stands for, and its new value as the view shows it. */
export function editFor(
  run: Run,
  { variablesReference, name, value }: Dap.SetVariableArguments,
): { readonly step: NamedStep; readonly shown: string } {
  const { program, timeline } = run;
  const { frame, scope } = decodeReference(run, variablesReference);
  const { places } = outlineOf(program.net);
  const place = places.findIndex((each) => each.name === name);
  if (scope !== 'Marking' && scope !== 'Variables' && places[place]?.role !== 'input')
    throw new UserError('Only the places under Marking, the variables and the inputs can be changed.');
  if (positionOfFrame(run, frame) !== timeline.position)
    throw new UserError('This marking is in the past. Go back to it first, with Restart Frame.');
  if (scope === 'Variables') return { step: { place: placeFor(program, timeline.now, place, value), tokens: 1 }, shown: value };
  if (places[place]?.sort) {
    const token = placeFor(program, timeline.now, place, value);
    const held = timeline.now.marking[program.net.places.findIndex((each) => each.name === token)] ?? 0;
    return { step: { place: token, tokens: held + 1 }, shown: value };
  }
  const shown = evaluateText(run, value, frame);
  if (scope === 'Outside') return { step: switching(program, timeline.now, name, shown !== 'false' && shown !== '0'), shown };
  if (Number.isNaN(Number(shown))) throw new UserError(`${value} is not a number.`);
  return { step: { place: name, tokens: Number(shown) }, shown };
}

/** `typed` is the text up to the cursor. */
export function completionsFor(run: Run, typed: string): Dap.CompletionItem[] {
  const { places, lets, inputs = [] } = outlineOf(run.program.net);
  const word = /^\s*(fire|switch|inject)\s/.exec(typed)?.[1];
  const labelled = (type: Dap.CompletionItemType, labels: readonly string[]): Dap.CompletionItem[] =>
    labels.map((label) => ({ label, type }));
  if (word === 'fire')
    return labelled(
      'function',
      fireableMoves(run.timeline, run.timeline.now).map(({ alias }) => alias),
    );
  if (word)
    return labelled('variable', word === 'switch' ? inputs : places.filter(({ role }) => role === 'external').map(({ name }) => name));
  const names = [...places.filter((place) => isDeclaredPlace(place) || place.role === 'variable'), ...lets].map(writtenName);
  return [
    ...labelled('keyword', [...new Set(commandsFor(run).map((command) => command.split(' ')[0]))]),
    ...labelled('variable', [...names, ...[...run.program.constants.keys()].map(quoteName)]),
  ];
}
