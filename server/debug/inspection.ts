/** What the debugger's views show of a run: the call stack, the variables and the values of expressions. */
import type { DebugProtocol } from '@vscode/debugprotocol';
import { movesByTransition, movesOf, type Move } from '../../engine/net/moves.js';
import { quoteName, unquoteName } from '../../engine/net/names.js';
import type { Range } from '../../engine/net/source-map.js';
import { toSeconds } from '../../engine/net/ticks.js';
import { declaredName } from '../../engine/net/timing.js';
import { formatAmount, formatCount, formatTime } from '../../engine/net/wording.js';
import { InvalidValue } from '../../engine/semantics/arithmetic.js';
import { explainTransition } from '../../engine/semantics/explain.js';
import { hasClock, type Choice, type Cursor, type Step } from '../../engine/simulation/cursor.js';
import { explainTime } from '../../engine/simulation/naming.js';
import type { Timeline } from '../../engine/simulation/timeline.js';
import { UserError } from '../../library/errors.js';
import { windowsAt, withFlows } from './clock.js';
import { readExpression } from './program.js';
import type { Run } from './run.js';
import { valueAt } from './situation.js';

/** The call stack shows this many of the latest steps. */
const deepestStack = 200;

/** Frame 1 is the present, frame 2 the latest step with the marking after it, frame 3 the step before that, and so on. */
export const presentFrame = 1;

export interface Frame {
  readonly id: number;
  readonly name: string;
  readonly range: Range;
}

export function positionOfFrame({ timeline }: Run, frame: number = presentFrame): number {
  return Math.max(0, timeline.position - Math.max(0, frame - 2));
}

function cursorOfFrame(run: Run, frame?: number): Cursor {
  const position = positionOfFrame(run, frame);
  return position === run.timeline.position ? run.timeline.now : run.timeline.cursorAt(position);
}

export function describeStep(timeline: Timeline, choice: Choice): string {
  const named = timeline.name(choice);
  if (typeof named === 'string') return named;
  if ('place' in named) return `set ${quoteName(named.place)} = ${named.tokens}`;
  return 'until' in named ? `wait until ${formatTime(named.until)}` : `${named.fire} at ${formatTime(named.at)}`;
}

export function frames(run: Run): Frame[] {
  const {
    timeline,
    stop,
    program: { net, source },
  } = run;
  const { position, upcoming, last } = timeline.now;
  const rangeOf = (step: Step | undefined): Range =>
    (step === undefined
      ? source.head
      : typeof step === 'number'
        ? source.transitions[movesOf(net)[step].transition]
        : 'place' in step
          ? source.places[step.place]
          : source.head
    ).name;
  const check = stop.reason === 'exception' ? stop.situation?.check : undefined;
  const present = {
    id: presentFrame,
    name:
      upcoming === undefined
        ? (stop.situation?.kind ?? 'stopped')
        : `next: ${describeStep(timeline, { step: upcoming, at: timeline.now.upcomingTime })}`,
    range:
      check !== undefined
        ? source.checks[check].name
        : stop.place !== undefined
          ? source.places[stop.place].name
          : rangeOf(upcoming ?? last),
  };
  const past = timeline
    .stepsBetween(Math.max(0, position - deepestStack), position)
    .reverse()
    .map((step, back) => ({
      id: back + 2,
      name: `${formatCount(position - back)}: ${describeStep(timeline, step)}`,
      range: rangeOf(step.step),
    }));
  return [
    present,
    ...past,
    ...(position > 0 && position <= deepestStack ? [{ id: position + 2, name: 'initial marking', range: source.head.name }] : []),
  ];
}

export function fireableMoves({ net }: Timeline, cursor: Cursor): Move[] {
  return movesOf(net).filter(({ index }) => cursor.canFire(index));
}

/** The places that the step to the cursor's position changed, each with what it held before. */
export function lastChanges(timeline: Timeline, cursor: Cursor): Map<number, number> {
  const changes = new Map<number, number>();
  if (cursor.position > 0)
    timeline
      .cursorAt(cursor.position - 1)
      .marking.forEach((tokens, place) => tokens !== cursor.marking[place] && changes.set(place, tokens));
  return changes;
}

const scopeNames = ['Marking', 'Changed', 'Enabled', 'Time', 'Lets', 'Constants'] as const;
type ScopeName = (typeof scopeNames)[number];

/** A reference to variables stands for a frame and a scope, so nothing needs to be remembered. */
export function decodeReference(reference: number): { readonly frame: number; readonly scope: ScopeName } {
  return { frame: Math.floor(reference / scopeNames.length), scope: scopeNames[reference % scopeNames.length] };
}

export function scopes({ program: { net, constants } }: Run, frame: number): DebugProtocol.Scope[] {
  return scopeNames
    .map((name, index) => ({ name, variablesReference: frame * scopeNames.length + index, expensive: false }))
    .filter(({ name }) =>
      name === 'Time' ? hasClock(net) : name === 'Lets' ? net.lets.length > 0 : name !== 'Constants' || constants.size > 0,
    );
}

export function variables(run: Run, reference: number): DebugProtocol.Variable[] {
  const {
    timeline,
    program: { net, constants },
  } = run;
  const { frame, scope } = decodeReference(reference);
  const cursor = cursorOfFrame(run, frame);
  const { marking } = cursor;
  const readOnly = (name: string, value: unknown): DebugProtocol.Variable => ({
    name,
    value: typeof value === 'number' ? formatAmount(value) : String(value),
    variablesReference: 0,
    presentationHint: { attributes: ['readOnly'] },
  });
  switch (scope) {
    case 'Marking':
      return net.places.map(({ name }, place) => ({
        ...readOnly(name, marking[place]),
        evaluateName: quoteName(name),
        presentationHint: { kind: 'data', attributes: cursor === timeline.now ? [] : ['readOnly'] },
      }));
    case 'Changed':
      return [...lastChanges(timeline, cursor)].map(([place, before]) =>
        readOnly(net.places[place].name, `${formatAmount(before)} → ${formatAmount(marking[place])}`),
      );
    case 'Enabled':
      return fireableMoves(timeline, cursor).map(({ name, index }) =>
        readOnly(name, index === cursor.upcoming ? 'fires next' : 'can fire'),
      );
    case 'Time':
      return [
        readOnly('now', formatTime(toSeconds(net, cursor.time))),
        ...windowsAt(net, cursor).map(({ transition, text }) => readOnly(transition, text)),
      ];
    case 'Lets':
      return net.lets.map(({ name, expression }) => ({
        ...readOnly(name, valueAt(net, marking, withFlows(cursor, expression))),
        evaluateName: quoteName(name),
      }));
    case 'Constants':
      return [...constants].map(([name, value]) => readOnly(name, value));
  }
}

/** Why the transition cannot fire; nothing if it can. */
export function whyDisabled(run: Run, transition: number, frame?: number): string | undefined {
  try {
    const { net } = run.program;
    const cursor = cursorOfFrame(run, frame);
    const moves = movesByTransition(net)[transition].map(({ index }) => index);
    const allowed = cursor.simulator?.model.flows[transition] ? moves[0] : moves.find((move) => cursor.walker.can[move] === 1);
    return allowed === undefined || cursor.failure ? explainTransition(net, cursor.marking, transition) : explainTime(net, cursor, allowed);
  } catch (error) {
    if (error instanceof InvalidValue) return `An expression has no value here: ${error.message}`;
    throw error;
  }
}

/** The name of a transition gives whether it can fire, or why not. */
export function evaluateText(run: Run, text: string, frame?: number): string {
  const { net } = run.program;
  const transition = net.transitions.findIndex((each) => [each.name, declaredName(each)].includes(unquoteName(text.trim())));
  if (transition >= 0) return whyDisabled(run, transition, frame) ?? 'can fire';
  const cursor = cursorOfFrame(run, frame);
  const value = valueAt(net, cursor.marking, withFlows(cursor, readExpression(run.program, text)));
  if (typeof value === 'string') throw new UserError(`This has ${value}.`);
  return String(value);
}
