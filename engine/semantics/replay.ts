/** Fires a trace that is given by names, on the interpreter. */
import { movesByName, movesByTransition, type Move } from '../net/moves.js';
import { unquoteName } from '../net/names.js';
import { initialMarking, maxTokens, type Marking, type Net } from '../net/net.js';
import { nearestName } from '../net/spelling.js';
import { counted, listed } from '../net/wording.js';
import { InvalidValue } from './arithmetic.js';
import { explainMove, explainTransition } from './explain.js';
import { canFire, fireInPlace } from './interpreter.js';

/** A change of the marking by hand, in the debugger. */
export interface NamedEdit {
  readonly place: string;
  readonly tokens: number;
}

/** A move's name, or an edit. */
export type NamedStep = string | NamedEdit;

export interface Misfit {
  /** Counted from 1. */
  readonly step: number;
  readonly reason: string;
}

export interface Replay {
  /** After the steps that fit. */
  readonly marking: number[];
  readonly misfit?: Misfit;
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
  const { capacity = maxTokens } = net.places[place];
  if (!Number.isInteger(tokens) || tokens < 0) return `${name} cannot hold ${tokens} tokens`;
  return tokens <= capacity ? place : `${name} cannot hold more than ${counted(capacity, 'token')}`;
}

export function describeMisfit({ step, reason }: Misfit): string {
  return `Step ${step} of the trace does not fit: ${reason}.`;
}

export function replay(net: Net, trace: readonly NamedStep[]): Replay {
  const marking = initialMarking(net);
  for (const [index, step] of trace.entries()) {
    const stop = (reason: string): Replay => ({ marking, misfit: { step: index + 1, reason } });
    try {
      const found = typeof step === 'string' ? resolveMove(net, marking, step) : resolveEdit(net, step);
      if (typeof found === 'string') return stop(found);
      if (typeof found === 'number') marking[found] = (step as NamedEdit).tokens;
      else fireInPlace(net, marking, found);
    } catch (error) {
      if (error instanceof InvalidValue) return stop(`${step as string} fails: ${error.message}`);
      throw error;
    }
  }
  return { marking };
}
