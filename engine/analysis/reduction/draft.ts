import type { Net } from '../../net/net.js';
import { rulesOf } from '../../semantics/rules.js';
import { monotonePlaces } from '../coverability/graph.js';

export interface DraftMove {
  /** Its index among the moves of the original net. */
  readonly index: number;
  /** What it needs of each place, and what it leaves of that and adds. Places that it overwrites are not in `gives`. */
  readonly needs: Map<number, number>;
  readonly gives: Map<number, number>;
  /** It has a test or an effect besides those. */
  readonly isSpecial: boolean;
}

export interface DraftPlace {
  readonly initial: number;
  readonly moves: Set<DraftMove>;
  /** Something other than a plain arc touches it, so it has to stay. */
  readonly isPinned: boolean;
}

export const changeOf = ({ needs, gives }: DraftMove, place: number): number => (gives.get(place) ?? 0) - (needs.get(place) ?? 0);

/** A net while it is being reduced. New places get numbers after those of the original. */
export class Draft {
  readonly places: Map<number, DraftPlace>;
  readonly moves: Set<DraftMove> = new Set();
  /** How many places there have been. */
  count: number;

  constructor(net: Net) {
    const isMonotone = monotonePlaces(net);
    this.places = new Map(
      net.places.map(({ initial, capacity }, place) => [
        place,
        { initial, moves: new Set(), isPinned: !isMonotone[place] || capacity !== undefined },
      ]),
    );
    this.count = net.places.length;
    rulesOf(net).forEach(({ needs, changes, below, guard, overwrites }, index) => {
      const move = {
        index,
        needs: new Map(needs.map(({ place, weight }) => [place, weight])),
        gives: new Map<number, number>(),
        isSpecial: below.length + overwrites.length > 0 || guard !== undefined,
      };
      for (const { place, weight } of [...needs, ...changes]) move.gives.set(place, (move.gives.get(place) ?? 0) + weight);
      for (const [place, weight] of move.gives)
        if (weight === 0 || overwrites.some((overwrite) => overwrite.place === place)) move.gives.delete(place);
      if (below.some(({ weight }) => weight === 0)) return;
      this.moves.add(move);
      for (const place of [...move.needs.keys(), ...move.gives.keys()]) this.at(place).moves.add(move);
    });
  }

  at(place: number): DraftPlace {
    return this.places.get(place) as DraftPlace;
  }

  removeMove(move: DraftMove): void {
    this.moves.delete(move);
    for (const place of [...move.needs.keys(), ...move.gives.keys()]) this.at(place).moves.delete(move);
  }

  removePlace(place: number): void {
    for (const { needs, gives } of this.at(place).moves) for (const arcs of [needs, gives]) arcs.delete(place);
    this.places.delete(place);
  }

  /** Replaces two places by one that holds their sum, and returns it. */
  merge(a: number, b: number): number {
    const whole = this.count++;
    const moves = new Set([...this.at(a).moves, ...this.at(b).moves]);
    const initial = this.at(a).initial + this.at(b).initial;
    for (const { needs, gives } of moves) {
      for (const arcs of [needs, gives]) if (arcs.has(a) || arcs.has(b)) arcs.set(whole, (arcs.get(a) ?? 0) + (arcs.get(b) ?? 0));
    }
    this.removePlace(a);
    this.removePlace(b);
    this.places.set(whole, { initial, moves, isPinned: false });
    return whole;
  }
}
