import type { Arc } from './expression.js';
import { derived, type Input, type Net } from './net.js';

/** One way to fire: a transition with one input branch and one output branch. */
export interface Move {
  readonly index: number;
  readonly transition: number;
  /** Counted from 0. */
  readonly branch: number;
  /** `charge/2`, or the transition's name if it has no branches. */
  readonly name: string;
  readonly inputs: readonly Input[];
  readonly outputs: readonly Arc[];
}

export const movesOf: (net: Net) => readonly Move[] = derived((net) => {
  const moves: Move[] = [];
  net.transitions.forEach((declared, transition) => {
    const single = declared.inputs.length * declared.outputs.length === 1;
    let branch = 0;
    for (const inputs of declared.inputs) {
      for (const outputs of declared.outputs) {
        const name = single ? declared.name : `${declared.name}/${branch + 1}`;
        moves.push({ index: moves.length, transition, branch: branch++, name, inputs, outputs });
      }
    }
  });
  return moves;
});

export const movesByTransition: (net: Net) => readonly (readonly Move[])[] = derived((net) => {
  const groups = net.transitions.map((): Move[] => []);
  for (const move of movesOf(net)) groups[move.transition].push(move);
  return groups;
});

export const movesByName: (net: Net) => ReadonlyMap<string, Move> = derived(
  (net) => new Map(movesOf(net).map((move) => [move.name, move])),
);

/** The moves that `enabled(t)` or `enabled(t/2)` asks about. */
export function movesMeant(net: Net, { transition, branch }: { readonly transition: number; readonly branch?: number }): readonly Move[] {
  const moves = movesByTransition(net)[transition];
  return branch === undefined ? moves : [moves[branch]];
}
