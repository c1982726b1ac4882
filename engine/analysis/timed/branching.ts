/** Liveness, reversibility, nested formulas and timelocks of a timed net, on its atomic classes. */
import { components, digraph, type Digraph } from '../../net/components.js';
import { timeRestricts } from '../../net/ranking.js';
import type { Explored } from '../explicit/explored.js';
import { judgeTemporal } from '../explicit/labelling.js';
import { judgeRecurrence, reaching } from '../explicit/recurrence.js';
import type { Bench, Technique } from '../technique.js';
import { nameTrace, witnessOf, type Trace } from '../witness.js';
import type { ClassGraph } from './class-graph.js';
import { hasClasses, withClassGraph } from './classes.js';
import { ClockZones } from './clock-zones.js';
import { refine, type Atom, type Edge } from './refinement.js';

const method = 'atomic state classes';

/** The atoms that can be reached, numbered by distance. */
class AtomGraph implements Explored {
  readonly method: string = method;
  readonly atoms: Atom[];
  readonly graph: Digraph;
  private readonly parents: number[] = [-1];

  constructor(
    root: Atom,
    private readonly classes: ClassGraph,
  ) {
    const numbers = new Map([[root, 0]]);
    const successors: number[][] = [];
    const numberOf = ({ target }: Edge): number =>
      numbers.get(target) ?? (numbers.set(target, this.parents.push(successors.length) - 1).get(target) as number);
    for (const { edges } of numbers.keys()) successors.push(edges.map(numberOf));
    this.atoms = [...numbers.keys()];
    this.graph = digraph(successors);
  }

  read(node: number, marking: Float64Array): void {
    this.classes.situations.store.read(this.atoms[node].situation.index, marking);
  }

  isStart(node: number): boolean {
    return this.atoms[node].situation.index === 0;
  }

  movesFrom(node: number): readonly number[] {
    const { situation, edges } = this.atoms[node];
    return edges.map(({ choice }) => situation.moves[choice]);
  }

  movesAlong(path: readonly number[]): Trace {
    return path
      .slice(1)
      .map(
        (next, step) =>
          this.movesFrom(path[step])[this.graph.targets.indexOf(next, this.graph.starts[path[step]]) - this.graph.starts[path[step]]],
      );
  }

  traceTo(node: number): Trace {
    const path: number[] = [];
    for (let at = node; at >= 0; at = this.parents[at]) path.push(at);
    return this.movesAlong(path.reverse());
  }
}

function* judgeTimelock({ net, board }: Bench, atoms: AtomGraph, zones: ClockZones): Generator<void, void> {
  const { graph } = atoms;
  const isCalm = (node: number): boolean => zones.unhurried(atoms.atoms[node].situation, atoms.atoms[node].zone) !== undefined;
  const escapes = reaching(graph, yield* components(graph), isCalm);
  const path = [atoms.atoms.findIndex((_, node) => !escapes(node))];
  if (path[0] < 0) return board.answer(board.timelock, { value: false, method });
  const visited = new Set<number>();
  for (let node = path[0]; !visited.has(node); path.push((node = graph.targets[graph.starts[node]]))) visited.add(node);
  const moves = atoms.movesAlong(path);
  const from = path.indexOf(path[path.length - 1]);
  const witness = { ...witnessOf(net, [...atoms.traceTo(path[0]), ...moves.slice(0, from)]), cycle: nameTrace(net, moves.slice(from)) };
  board.answer(board.timelock, { value: true, method, witness });
}

function* judge(bench: Bench, classes: ClassGraph, zones: ClockZones): Generator<void, void> {
  const { board, memory } = bench;
  const byHurry = board.open.has('timelock');
  const atoms = new AtomGraph(yield* refine(classes, zones, memory, byHurry), classes);
  if (byHurry) yield* judgeTimelock(bench, atoms, zones);
  if (board.open.has('live', 'reversible')) yield* judgeRecurrence(bench, atoms, atoms.graph);
  yield* judgeTemporal(bench, atoms, atoms.graph);
}

/** Exact for every net with exact bounds. It finishes only for bounded ones. */
export const atomicClasses: Technique = {
  name: method,
  from: 1,
  memory: 0.5,
  validFor: hasClasses,
  share: ({ net, open, pumped }) =>
    !pumped && (open.has('timelock') || (timeRestricts(net) && open.has('live', 'reversible', 'temporal'))) ? 4 : 0,
  run: (bench) => {
    const zones = new ClockZones(bench.net);
    return withClassGraph(bench, zones, (classes) => judge(bench, classes, zones));
  },
};
