/**
 * Atomic state classes (Yoneda and Ryuba; Berthomieu and Vernadat). Strong classes are split until every state of a class can take every
 * edge that leaves it. The graph is then bisimilar to the states, so it keeps liveness and nested formulas.
 */
import type { Memory } from '../memory.js';
import { Pace } from '../technique.js';
import type { Zone } from './bounds.js';
import type { ClassGraph } from './class-graph.js';
import type { ClockZones } from './clock-zones.js';
import type { Passage, Situation } from './situations.js';

export interface Edge {
  /** The index of the move in the situation. */
  readonly choice: number;
  readonly target: Atom;
}

export interface Atom {
  readonly situation: Situation;
  readonly zone: Zone;
  edges: Edge[];
  /** Set once it has been split. Edges that lead to it then stand for edges to these. */
  pieces?: readonly Atom[];
  /** Those that were found to be stable with an edge to it. */
  dependants: Atom[];
}

const bytesOf = (zone: Zone, edges: number): number => 400 + 8 * zone.bounds.length + 60 * edges;

const current = (atom: Atom): readonly Atom[] => atom.pieces?.flatMap(current) ?? [atom];

function* strongClasses(graph: ClassGraph, memory: Memory): Generator<void, Atom[]> {
  const atoms: Atom[] = [];
  const pace = new Pace();
  const atomAt = (index: number): Atom =>
    (atoms[index] ??= { situation: graph.situationOf(index), zone: graph.zoneOf(index).copy(), edges: [], dependants: [] });
  while (!graph.isComplete) {
    const atom = atomAt(graph.current);
    const found: [choice: number, target: number][] = [];
    const work = graph.expand((choice, _, target) => void found.push([choice, target]));
    atom.edges = found.map(([choice, target]) => ({ choice, target: atomAt(target) }));
    memory.claim(bytesOf(atom.zone, found.length));
    if (pace.due(work * atom.zone.size)) yield;
  }
  return atoms;
}

/** Gives the class of the initial state. With `byHurry`, time can pass in all the states of a class or in none. */
export function* refine(graph: ClassGraph, zones: ClockZones, memory: Memory, byHurry: boolean): Generator<void, Atom> {
  const atoms = yield* strongClasses(graph, memory);
  const pace = new Pace();
  const doubtful = new Set(atoms.toReversed());
  const splits = (atom: Atom, part: Zone): boolean => {
    if (part.contains(atom.zone)) return false;
    const { situation, edges } = atom;
    atom.pieces = [part, ...atom.zone.without(part)].map((zone) => ({ situation, zone, edges, dependants: [] }));
    memory.claim((atom.pieces.length - 1) * bytesOf(part, edges.length));
    for (const other of [...atom.pieces, ...atom.dependants]) doubtful.add(other);
    [atom.edges, atom.dependants] = [[], []];
    return true;
  };
  /** Drops the edges that no state can take, and splits at the first that only some can. */
  const examine = (atom: Atom): void => {
    const { situation, zone } = atom;
    const calm = byHurry ? zones.unhurried(situation, zone) : undefined;
    if (calm && splits(atom, calm)) return;
    const firings = new Map<number, Zone | undefined>();
    const parts = atom.edges.flatMap(({ choice, target: old }) => {
      if (!firings.has(choice)) firings.set(choice, zones.atFiring(situation, zone, choice));
      const firing = firings.get(choice);
      return current(old).flatMap((target) => {
        const part = firing && zones.before(situation, zone, firing, situation.passages[choice] as Passage, target.zone);
        return part ? [{ edge: { choice, target }, part }] : [];
      });
    });
    atom.edges = parts.map(({ edge }) => edge);
    if (!parts.some(({ part }) => splits(atom, part))) for (const { target } of atom.edges) target.dependants.push(atom);
  };
  for (const atom of doubtful) {
    doubtful.delete(atom);
    if (atom.pieces) continue;
    examine(atom);
    if (pace.due((2 + atom.edges.length) * (200 + 3 * atom.zone.size ** 3))) yield;
  }
  return atoms[0];
}
