/** Fires a trace that is given by names, on the interpreter. */
import { movesByName, movesByTransition, type Move } from '../net/moves.js';
import { unquoteName } from '../net/names.js';
import { initialMarking, maxTokens, type Marking, type Net } from '../net/net.js';
import { nearestName } from '../net/spelling.js';
import { toSeconds } from '../net/ticks.js';
import { isTimed } from '../net/timing.js';
import { counted, listed } from '../net/wording.js';
import { InvalidValue } from './arithmetic.js';
import { explainMove, explainTransition } from './explain.js';
import { canFire, fireable, fireInPlace } from './interpreter.js';
import { timetableFor } from './timetable.js';

/** A change of the marking by hand, in the debugger. */
export interface NamedEdit {
  readonly place: string;
  readonly tokens: number;
}

/** A move's name, an edit, a firing at a time, or the passing of time. Times are in seconds. */
export type NamedStep = string | NamedEdit | { readonly fire: string; readonly at: number } | { readonly until: number };

export const isTimeless = (step: NamedStep): step is string | NamedEdit => typeof step === 'string' || 'place' in step;

export interface Misfit {
  /** Counted from 1. */
  readonly step: number;
  readonly reason: string;
}

export interface Replay {
  /** After the steps that fit. */
  readonly marking: number[];
  readonly misfit?: Misfit;
  /** In a timed net, when each of them fired. */
  readonly times?: readonly number[];
  /** What can fire then. */
  next(): Move[];
}

/**
 * The move that a name stands for and that can fire now, or the reason why there is none. A bare name will do if just one branch can fire.
 */
export function resolveMove(net: Net, marking: Marking, written: string): Move | string {
  const name = movesByName(net).has(written)
    ? written
    : written.replace(/^(.*?)(\/\d+)?$/, (_, base: string, branch: string = '') => unquoteName(base) + branch);
  const move = movesByName(net).get(name);
  if (move) return explainMove(net, marking, move) ?? move;
  const transition = net.transitions.findIndex((candidate) => candidate.name === name);
  if (transition < 0) {
    const meant = nearestName(name, [...movesByName(net).keys()]);
    return `there is no transition called ${name}${meant === undefined ? '' : ` (did you mean ${meant}?)`}`;
  }
  const open = movesByTransition(net)[transition].filter((branch) => canFire(net, marking, branch));
  if (open.length === 1) return open[0];
  return (
    explainTransition(net, marking, transition) ??
    `${name} has branches: choose ${listed(
      open.map((branch) => branch.name),
      6,
      'or',
    )}`
  );
}

/** The index of the place that the edit changes, or the reason why it cannot be made. */
export function resolveEdit(net: Net, { place: name, tokens }: NamedEdit): number | string {
  const place = net.places.findIndex((candidate) => candidate.name === name);
  if (place < 0) return `there is no place called ${name}`;
  const { capacity = maxTokens, isReal } = net.places[place];
  if (!(isReal || Number.isInteger(tokens)) || !(tokens >= 0)) return `${name} cannot hold ${tokens} tokens`;
  return tokens <= capacity ? place : `${name} cannot hold more than ${counted(capacity, 'token')}`;
}

export function describeMisfit({ step, reason }: Misfit): string {
  return `Step ${step} of the trace does not fit: ${reason}.`;
}

function replayMarkings(net: Net, trace: readonly (string | NamedEdit)[], fired: number[] = []): Replay {
  const marking = initialMarking(net);
  const next = (): Move[] => fireable(net, marking);
  for (const [index, step] of trace.entries()) {
    const stop = (reason: string): Replay => ({ marking, next, misfit: { step: index + 1, reason } });
    try {
      const found = typeof step === 'string' ? resolveMove(net, marking, step) : resolveEdit(net, step);
      if (typeof found === 'string') return stop(found);
      if (typeof found === 'number') marking[found] = (step as NamedEdit).tokens;
      else fireInPlace(net, marking, found);
      if (typeof found !== 'number') fired.push(found.index);
    } catch (error) {
      if (error instanceof InvalidValue) return stop(`${step as string} fails: ${error.message}`);
      throw error;
    }
  }
  return { marking, next };
}

/** In a timed net the steps get the earliest times that let all of them fire. */
export function replay(net: Net, trace: readonly (string | NamedEdit)[]): Replay {
  const fired: number[] = [];
  const whole = replayMarkings(net, trace, fired);
  if (!isTimed(net) || trace.some((step) => typeof step !== 'string')) return whole;
  let fits = fired.length;
  if (!timetableFor(net, fired)) {
    fits = 0;
    for (let fails = fired.length; fails - fits > 1;) {
      const middle = (fits + fails) >> 1;
      [fits, fails] = timetableFor(net, fired.slice(0, middle)) ? [middle, fails] : [fits, middle];
    }
  }
  const moves = fired.slice(0, fits);
  const { marking, next } = replayMarkings(net, trace.slice(0, fits));
  const reason = `${trace[fits] as string} is enabled, but however the steps before it are timed, another transition has to fire first`;
  return {
    marking,
    misfit: fits < fired.length ? { step: fits + 1, reason } : whole.misfit,
    times: timetableFor(net, moves)?.map((ticks) => toSeconds(net, ticks)),
    next: () => next().filter(({ index }) => timetableFor(net, [...moves, index])),
  };
}
