/** The textbook classes of nets. Branches count as transitions of their own, and a read as an arc each way. */
import { components, digraph, finish } from '../../net/components.js';
import { mergeArcs, type Net } from '../../net/net.js';
import { isRanked } from '../../net/ranking.js';
import { rulesOf } from '../../semantics/rules.js';
import { flowOf, workflowShape } from './workflow.js';

/** Whether the net has nothing but weighted arcs and reads. The other classes are defined for such nets only. */
export function isPlain(net: Net): boolean {
  return !isRanked(net) && rulesOf(net).every(({ below, guard, overwrites }) => below.length + overwrites.length === 0 && !guard);
}

export function classesOf(net: Net): string[] {
  const inputs = rulesOf(net).map(({ needs }) => needs);
  const outputs = rulesOf(net).map(({ needs, changes }) => mergeArcs([...needs, ...changes]).filter(({ weight }) => weight > 0));
  const [consumers, producers] = [inputs, outputs].map((side) => {
    const lists = net.places.map((): number[] => []);
    side.forEach((arcs, move) => arcs.forEach(({ place }) => lists[place].push(move)));
    return lists;
  });
  const includes = (a: readonly number[], b: readonly number[]): boolean =>
    b.length === 1 || b.every((move) => inputs[move].some(({ place }) => consumers[place] === a));
  /** For each transition, the consumers of each of its input places, from the most to the fewest. */
  const rivals = inputs.map((arcs) => arcs.map(({ place }) => consumers[place]).sort((a, b) => b.length - a.length));
  const isNested = rivals.every((lists) => lists.every((list, i) => i === 0 || includes(lists[i - 1], list)));
  const plain = isPlain(net);
  const ordinary = plain && [...inputs, ...outputs].every((arcs) => arcs.every(({ weight }) => weight === 1));
  const parts = finish(components(digraph(flowOf(net).onward)));
  const size = net.places.length + net.transitions.length;
  const tests: Record<string, boolean> = {
    ordinary: ordinary,
    pure: plain && inputs.every((arcs, move) => !arcs.some(({ place }) => outputs[move].some((arc) => arc.place === place))),
    'state machine': ordinary && [...inputs, ...outputs].every((arcs) => arcs.length === 1),
    'marked graph': ordinary && [...consumers, ...producers].every((moves) => moves.length === 1),
    'conflict-free':
      ordinary &&
      consumers.every((moves, place) => moves.length <= 1 || moves.every((move) => outputs[move].some((arc) => arc.place === place))),
    'free choice': ordinary && rivals.every((lists) => lists.length <= 1 || lists[0].length === 1),
    'extended free choice': ordinary && isNested && rivals.every((lists) => lists.every(({ length }) => length === lists[0].length)),
    'asymmetric choice': ordinary && isNested,
    'token-conserving': rulesOf(net).every(
      ({ changes, overwrites }) => overwrites.length === 0 && changes.reduce((sum, { weight }) => sum + weight, 0) === 0,
    ),
    'strongly connected': parts.count === 1,
    acyclic: parts.count === size,
    'workflow net': typeof workflowShape(net) !== 'string',
  };
  return net.transitions.length === 0 ? [] : Object.keys(tests).filter((name) => tests[name]);
}
