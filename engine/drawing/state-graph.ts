import { CoverabilityGraph } from '../analysis/coverability/graph.js';
import { Memory } from '../analysis/memory.js';
import { movesOf } from '../net/moves.js';
import { nameMarking } from '../net/names.js';
import type { Net } from '../net/net.js';
import { formatCount } from '../net/wording.js';
import { InvalidValue } from '../semantics/arithmetic.js';
import { isFinal } from '../semantics/interpreter.js';
import { stateName, type Graph, type GraphEdge, type GraphNode } from './graph.js';

/** A picture cannot be made, for a reason that its message gives to the user. */
export class NotDrawable extends Error {}

const mostStates = 300;
const mostEdges = 1500;

function build(net: Net): Graph {
  const graph = new CoverabilityGraph(net, new Memory(Infinity));
  const nodes: GraphNode[] = [];
  const edges: GraphEdge[] = [];
  while (!graph.isComplete) {
    const from = graph.current;
    const labels = new Map<number, string[]>();
    for (const { move, target } of graph.expand()) {
      labels.set(target, [...(labels.get(target) ?? []), movesOf(net)[move].name]);
      if (graph.size > mostStates || edges.length > mostEdges) {
        throw new NotDrawable(
          `The graph of markings is drawn up to ${formatCount(mostStates)} markings and ${formatCount(mostEdges)} edges, and this net has more.`,
        );
      }
    }
    for (const [to, names] of labels) edges.push({ from, to, kind: 'flow', label: names.join(', ') });
    const marking = graph.markingOf(from);
    const stop = labels.size > 0 ? undefined : !marking.includes(Infinity) && isFinal(net, marking) ? 'end' : 'deadlock';
    nodes.push({
      id: `s${from}`,
      shape: 'state',
      role: stop ?? (from === 0 ? 'start' : undefined),
      name: stateName(nameMarking(net, marking)),
      details: stop ? [stop === 'end' ? 'final' : 'deadlock'] : from === 0 ? ['start'] : [],
    });
  }
  return { name: net.name, nodes, edges };
}

/** The reachability graph, or for an unbounded net the coverability graph, where ω stands for as many tokens as you like. */
export function stateGraph(net: Net): Graph {
  try {
    return build(net);
  } catch (error) {
    throw error instanceof InvalidValue ? new NotDrawable(`The graph of markings cannot be drawn: ${error.message}.`) : error;
  }
}
