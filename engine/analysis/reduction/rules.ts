/** The reduction rules. Each makes one pass over the draft, and records an equation for every place that it removes. */
import { components, digraph, finish } from '../../net/components.js';
import type { Arc } from '../../net/expression.js';
import { hashFactor } from '../explicit/store.js';
import { changeOf, type Draft, type DraftMove } from './draft.js';
import type { Equation } from './equations.js';

export type Rule = (draft: Draft, equations: Equation[]) => void;

/** Moves that change nothing, and those that another one does the same as. */
const idleAndTwinMoves: Rule = (draft) => {
  const seen = new Set<string>();
  for (const move of draft.moves) {
    if (move.isSpecial) continue;
    const [needs, gives] = [move.needs, move.gives].map((arcs) => [...arcs].sort(([a], [b]) => a - b).join(';'));
    if (needs === gives || seen.has(`${needs}>${gives}`)) draft.removeMove(move);
    else seen.add(`${needs}>${gives}`);
  }
};

/** Moves that wait for places which only such moves feed. */
const deadMoves: Rule = (draft) => {
  const isFed = new Set<number>();
  const possible = new Set<DraftMove>();
  const consider = (move: DraftMove): void => {
    if ([...move.needs].every(([place, weight]) => isFed.has(place) || draft.at(place).isPinned || draft.at(place).initial >= weight))
      possible.add(move);
  };
  draft.moves.forEach(consider);
  for (const move of possible) {
    for (const place of move.gives.keys()) {
      if (changeOf(move, place) <= 0 || isFed.has(place)) continue;
      isFed.add(place);
      draft.at(place).moves.forEach(consider);
    }
  }
  for (const move of draft.moves) if (!possible.has(move)) draft.removeMove(move);
};

/** If `place` = `terms` + a constant in every marking, and whoever has enough of the terms has enough of the place, that constant. */
function offsetOf(draft: Draft, place: number, terms: readonly Arc[]): number | undefined {
  const sum = (valueOf: (other: number) => number): number => terms.reduce((total, term) => total + term.weight * valueOf(term.place), 0);
  const offset = draft.at(place).initial - sum((other) => draft.at(other).initial);
  const moves = [place, ...terms.map((term) => term.place)].flatMap((other) => [...draft.at(other).moves]);
  const isImplied = (move: DraftMove): boolean =>
    changeOf(move, place) === sum((other) => changeOf(move, other)) &&
    (move.needs.get(place) ?? 0) <= offset + sum((other) => move.needs.get(other) ?? 0);
  return offset >= 0 && moves.every(isImplied) ? offset : undefined;
}

/** Places that are constant, a multiple of another, or the sum of two others. Rows are found by a linear hash. */
const redundantPlaces: Rule = (draft, equations) => {
  const hashes = new Map<number, number>();
  const byHash = new Map<number, number[]>();
  for (const [place, { moves, isPinned }] of draft.places) {
    const hash = [...moves].reduce((sum, move) => (sum + Math.imul(changeOf(move, place), hashFactor(move.index))) | 0, 0);
    if (isPinned) continue;
    hashes.set(place, hash);
    byHash
      .set(hash, byHash.get(hash) ?? [])
      .get(hash)
      ?.push(place);
  }
  for (const [place, hash] of [...hashes].reverse()) {
    const isOther = (other: number): boolean => other !== place && hashes.has(other) && draft.places.has(other);
    const hashed = (wanted: number): number[] => (wanted === 0 ? [] : (byHash.get(wanted)?.filter(isOther).slice(0, 8) ?? []));
    const first = [...draft.at(place).moves].find((move) => changeOf(move, place) !== 0);
    const alike = first
      ? [...(changeOf(first, place) > 0 ? first.gives : first.needs).keys()]
          .filter((other) => isOther(other) && changeOf(first, other) !== 0)
          .slice(0, 30)
      : [];
    const guesses: Arc[][] = !first
      ? [[]]
      : [
          ...hashed(hash).map((other) => [{ place: other, weight: 1 }]),
          ...alike
            .map((other) => [{ place: other, weight: changeOf(first, place) / changeOf(first, other) }])
            .filter(([{ weight }]) => Number.isInteger(weight) && weight > 1 && weight < 1000),
          ...alike.flatMap((one) =>
            hashed((hash - (hashes.get(one) as number)) | 0)
              .filter((two) => two !== one)
              .map((two) => [
                { place: one, weight: 1 },
                { place: two, weight: 1 },
              ]),
          ),
        ];
    for (const terms of guesses) {
      const offset = offsetOf(draft, place, terms);
      if (offset === undefined) continue;
      equations.push({ kind: 'redundancy', place, terms, offset });
      draft.removePlace(place);
      break;
    }
  }
};

/** The two places of a move that only takes one token from one to the other. */
function transferOf(draft: Draft, { needs, gives, isSpecial }: DraftMove): [from: number, to: number] | undefined {
  if (isSpecial || needs.size !== 1 || gives.size !== 1) return undefined;
  const [[from, taken]] = needs;
  const [[to, given]] = gives;
  return taken === 1 && given === 1 && from !== to && !draft.at(from).isPinned && !draft.at(to).isPinned ? [from, to] : undefined;
}

function agglomerate(draft: Draft, equations: Equation[], parts: [number, number], supply: [number[], number[]]): void {
  const both = <Value>(valueOf: (place: number) => Value): [Value, Value] => [valueOf(parts[0]), valueOf(parts[1])];
  const moves = parts.flatMap((place) => [...draft.at(place).moves]);
  const uses = new Map(
    moves.map((move) => [
      move.index,
      { needs: both((place) => move.needs.get(place) ?? 0), changes: both((place) => changeOf(move, place)) },
    ]),
  );
  equations.push({
    kind: 'agglomeration',
    parts,
    supply,
    uses,
    initial: both((place) => draft.at(place).initial),
    place: draft.merge(...parts),
  });
}

/** A place that starts empty and is fed by one transfer alone: its tokens may as well wait before that transfer until they are needed. */
const chains: Rule = (draft, equations) => {
  for (const move of draft.moves) {
    const parts = transferOf(draft, move);
    if (
      !parts ||
      draft.at(parts[1]).initial > 0 ||
      [...draft.at(parts[1]).moves].some((other) => other !== move && other.gives.has(parts[1]))
    )
      continue;
    draft.removeMove(move);
    agglomerate(draft, equations, parts, [[], [move.index]]);
  }
};

/** The shortest way of transfers from one place to another. */
function transfersBetween(draft: Draft, start: number, end: number): number[] | undefined {
  const ways = new Map([[start, [] as number[]]]);
  for (const [place, way] of ways) {
    if (place === end) return way;
    for (const move of draft.at(place).moves) {
      const [from, to = start] = transferOf(draft, move) ?? [];
      if (from === place && !ways.has(to)) ways.set(to, [...way, move.index]);
    }
  }
  return undefined;
}

/** Places among which tokens go round freely. */
const loops: Rule = (draft, equations) => {
  const onward = Array.from({ length: draft.count }, (): number[] => []);
  const transfers = [...draft.moves].flatMap((move) => [transferOf(draft, move)].flatMap((ends) => (ends ? [{ move, ends }] : [])));
  for (const { ends } of transfers) onward[ends[0]].push(ends[1]);
  const { of } = finish(components(digraph(onward)));
  for (const { move } of transfers.filter(({ ends }) => of[ends[0]] === of[ends[1]])) {
    const parts = transferOf(draft, move);
    const back = parts && transfersBetween(draft, parts[1], parts[0]);
    if (!parts || !back) continue;
    draft.removeMove(move);
    agglomerate(draft, equations, parts, [back, [move.index]]);
  }
};

const drains: Rule = (draft, equations) => {
  for (const [place, { moves, initial, isPinned }] of draft.places) {
    const [move] = moves;
    if (isPinned || moves.size !== 1 || move.isSpecial || move.gives.size > 0 || move.needs.size > 1 || move.needs.get(place) !== 1)
      continue;
    equations.push({ kind: 'drain', place, most: initial, move: move.index });
    draft.removeMove(move);
    draft.removePlace(place);
  }
};

export const reductionRules: readonly Rule[] = [deadMoves, idleAndTwinMoves, redundantPlaces, loops, chains, drains];
