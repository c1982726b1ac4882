/**
 * Reversibility of an unbounded net. Leaving out the unbounded places gives finitely many situations, and each reachable firing has at least
 * the tokens of one of them. If it can be undone with just those, it can with more. A net whose every firing can be undone is reversible.
 */
import { initialMarking } from '../../net/net.js';
import { Pace, type Bench, type Technique } from '../technique.js';
import { covers, isMonotone, plus, vectorsOf, type Vector } from './vectors.js';

const method = 'undoing firings';
const mostSituations = 2000;
/** For one way back, in numbers stored. */
const mostCells = 1_000_000;

function* leads({ net }: Bench, from: Vector, to: Vector, pace: Pace): Generator<void, boolean> {
  const [seen, goal] = [new Map([[from.join(), from]]), to.join()];
  for (const marking of seen.values()) {
    if (seen.has(goal) || seen.size * (from.length + 40) > mostCells) break;
    for (const { needs, change } of vectorsOf(net)) {
      const next = covers(marking, needs) ? plus(marking, change) : undefined;
      if (next && !seen.has(next.join())) seen.set(next.join(), next);
      if (pace.due(10 * from.length)) yield;
    }
  }
  return seen.has(goal);
}

function* canUndoAll(bench: Bench, limits: Float64Array): Generator<void, boolean> {
  const pace = new Pace();
  const bounded = (marking: Vector): Vector => marking.map((tokens, place) => (limits[place] < Infinity ? tokens : 0));
  const start = bounded(initialMarking(bench.net));
  const situations = new Map([[start.join(), start]]);
  for (const situation of situations.values()) {
    for (const { needs, change } of vectorsOf(bench.net)) {
      const before = situation.map((tokens, place) => (limits[place] < Infinity ? tokens : needs[place]));
      const after = plus(before, change);
      if (pace.due(3 * before.length)) yield;
      if (!covers(before, needs) || !covers(limits, after)) continue;
      if (situations.size > mostSituations || !(yield* leads(bench, after, before, pace))) return false;
      situations.set(bounded(after).join(), bounded(after));
    }
  }
  return true;
}

function* run(bench: Bench): Generator<void, void> {
  const { board } = bench;
  for (let tried = ''; ; yield) {
    const limits = board.limits();
    const finite = limits.map((limit) => Number(limit < Infinity)).join('');
    const isLast = board.net.places.every((_, place) => limits[place] < Infinity || board.quantities[place].pump);
    if (finite !== tried && (yield* canUndoAll(bench, limits))) return board.answer(board.reversible, { value: true, method });
    if (isLast) return;
    tried = finite;
  }
}

export const undoing: Technique = {
  name: method,
  from: 2,
  memory: 0,
  validFor: isMonotone,
  share: ({ pumped, open, reversible }) => (pumped && !reversible.answer && open.has('reversible', 'live') ? 1 : 0),
  run,
};
