/** Why a transition cannot fire, in words. */
import { movesByTransition, type Move } from '../net/moves.js';
import { quoteName } from '../net/names.js';
import type { Marking, Net } from '../net/net.js';
import { clipped, counted, formatCount, listed } from '../net/wording.js';
import { whyNot, type Obstacle } from './interpreter.js';

const held = (count: number): string => (count === 0 ? 'is empty' : `has ${formatCount(count)}`);

function describe(net: Net, obstacle: Obstacle): string {
  if (obstacle.kind === 'guard') return `needs ${clipped(obstacle.guard.text, 80)}, which is false`;
  if (obstacle.kind === 'rate') return `needs a rate above 0 (${clipped(obstacle.rate.text, 80)} is 0)`;
  if (obstacle.kind === 'outranked') return `is outranked by ${quoteName(net.transitions[obstacle.by].name)}`;
  const place = quoteName(net.places[obstacle.place].name);
  switch (obstacle.kind) {
    case 'input':
      return `needs ${counted(obstacle.needs, 'token')} from ${place} (it ${held(obstacle.has)})`;
    case 'read':
      return `needs to read ${counted(obstacle.needs, 'token')} in ${place} (it ${held(obstacle.has)})`;
    case 'inhibitor':
      return `needs ${place} ${obstacle.below === 1 ? 'to be empty' : `below ${formatCount(obstacle.below)}`} (it ${held(obstacle.has)})`;
    case 'capacity':
      return `needs room in ${place} (it would have ${formatCount(obstacle.wouldHave)}, and its capacity is ${formatCount(obstacle.capacity)})`;
  }
}

/** A sentence without its full stop, or nothing if the move can fire. */
export function explainMove(net: Net, marking: Marking, move: Move): string | undefined {
  const reasons = whyNot(net, marking, move).map((obstacle, index) => describe(net, obstacle).replace(index > 0 ? /^needs / : /^/, ''));
  return reasons.length > 0 ? `${move.name} ${listed(reasons)}` : undefined;
}

/** As `explainMove`, for all the branches of a transition. */
export function explainTransition(net: Net, marking: Marking, transition: number): string | undefined {
  const moves = movesByTransition(net)[transition];
  const reasons = moves.map((move) => explainMove(net, marking, move));
  if (reasons.includes(undefined)) return undefined;
  const distinct = new Set(reasons.map((reason, branch) => reason?.slice(moves[branch].name.length)));
  if (distinct.size === 1) return `${net.transitions[transition].name}${[...distinct].join('')}`;
  return reasons.length > 4 ? `${reasons.slice(0, 3).join('; ')}; and so on` : reasons.join('; ');
}
