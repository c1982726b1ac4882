/** Fires a trace that is given by names, on the interpreter. */
import { movesByName, movesByTransition, type Move } from '../net/moves.js';
import { unquoteName } from '../net/names.js';
import { initialMarking, type Marking, type Net } from '../net/net.js';
import { nearestName } from '../net/spelling.js';
import { listed } from '../net/wording.js';
import { InvalidValue } from './arithmetic.js';
import { explainMove, explainTransition } from './explain.js';
import { canFire, fireInPlace } from './interpreter.js';

export interface Misfit {
  /** Counted from 1. */
  readonly step: number;
  readonly reason: string;
}

export interface Replay {
  /** After the steps that fit. */
  readonly marking: number[];
  readonly moves: readonly Move[];
  readonly misfit?: Misfit;
}

/** The move that a name stands for and that can fire now, or the reason why there is none. A bare name will do if just one branch can fire. */
export function resolveMove(net: Net, marking: Marking, written: string): Move | string {
  const name = movesByName(net).has(written) ? written : written.replace(/^(.*?)(\/\d+)?$/, (_, base: string, branch: string = '') => unquoteName(base) + branch);
  const move = movesByName(net).get(name);
  if (move) return explainMove(net, marking, move) ?? move;
  const transition = net.transitions.findIndex((candidate) => candidate.name === name);
  if (transition < 0) {
    const meant = nearestName(name, [...movesByName(net).keys()]);
    return `there is no transition called ${name}${meant === undefined ? '' : ` (did you mean ${meant}?)`}`;
  }
  const open = movesByTransition(net)[transition].filter((branch) => canFire(net, marking, branch));
  if (open.length === 1) return open[0];
  return explainTransition(net, marking, transition) ?? `${name} has branches: choose ${listed(open.map((branch) => branch.name), 6, 'or')}`;
}

export function replay(net: Net, trace: readonly string[], from: Marking = initialMarking(net)): Replay {
  const marking = Array.from(from);
  const moves: Move[] = [];
  const stop = (reason: string): Replay => ({ marking, moves, misfit: { step: moves.length + 1, reason } });
  for (const name of trace) {
    try {
      const move = resolveMove(net, marking, name);
      if (typeof move === 'string') return stop(move);
      fireInPlace(net, marking, move);
      moves.push(move);
    } catch (error) {
      if (error instanceof InvalidValue) return stop(`${name} fails: ${error.message}`);
      throw error;
    }
  }
  return { marking, moves };
}
