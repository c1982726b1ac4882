/** DOT for people and their own Graphviz: it has the names, and the look of the preview. */
import type { Direction, EdgeKind, Graph, GraphNode } from './graph.js';
import { nestedLines } from './instances.js';
import { printable } from './lettering.js';
import { coloursOf, ink } from './look.js';

/** Graphviz reads backslash escapes and HTML entities even in a quoted label. */
function quoted(...lines: string[]): string {
  return `"${lines.map((line) => printable(line).replace(/["\\]/g, '\\$&').replaceAll('&', '&amp;')).join('\\n')}"`;
}

const edgeStyles: Readonly<Record<EdgeKind, string>> = {
  flow: '',
  read: 'style=dashed arrowhead=none',
  inhibitor: 'arrowhead=odot',
  reset: 'arrowhead=normalnormal',
  set: 'style=dotted arrowhead=empty',
};

function nodeAttributes(node: GraphNode): string {
  const { fill, stroke } = coloursOf(node);
  const text = quoted(node.title ?? node.name, ...node.details, ...(node.values ? [node.values] : []));
  const tokens = node.tokens ?? 0;
  const form =
    node.shape === 'place'
      ? `shape=${node.role === 'end' ? 'doublecircle width=0.38' : 'circle width=0.47'} fixedsize=true xlabel=${text} label=${quoted(tokens > 3 ? String(tokens) : '●'.repeat(tokens))}${node.role === 'external' ? ' style="filled,dashed"' : ''}`
      : `shape=box height=0.35 label=${text}${node.shape !== 'transition' ? ' style="filled,rounded"' : ''}`;
  return `${form} fillcolor="${fill}" color="${stroke}"`;
}

export function toDot({ name, nodes, edges, clusters }: Graph, direction: Direction): string {
  return [
    `digraph ${quoted(name ?? 'net')} {`,
    `  graph [${{ right: 'rankdir=LR', down: 'rankdir=TB', around: 'layout=neato overlap=scale' }[direction]} nodesep=0.45]`,
    `  node [style=filled fontname=Helvetica fontsize=11 fontcolor="${ink}"]`,
    `  edge [color="${ink}" arrowsize=0.8 fontname=Helvetica fontsize=10]`,
    ...nodes.map((node) => `  ${node.id} [${nodeAttributes(node)}]`),
    ...nestedLines(
      clusters,
      ({ title }, index) => `subgraph cluster${index} { label=${quoted(title)} style=rounded`,
      (node) => nodes[node].id,
      '}',
    ).map((line) => `  ${line}`),
    ...edges.map(({ from, to, kind, label }) => {
      const attributes = [edgeStyles[kind], label && `label=${quoted(label)}`].filter(Boolean).join(' ');
      return `  ${nodes[from].id} -> ${nodes[to].id}${attributes && ` [${attributes}]`}`;
    }),
    '}\n',
  ].join('\n');
}
