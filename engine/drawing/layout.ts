/**
 * The question put to Graphviz, and its answer. The DOT holds sizes only, no names, so a change of tokens needs no new layout.
 * A place's box leaves room for its name on both sides; its circle is then in the middle, where arcs aim.
 */
import { between, type Point, type Segment } from './geometry.js';
import type { Direction, Graph, GraphNode } from './graph.js';
import { edgeLettering, nodeLettering } from './lettering.js';
import { placeRadius } from './look.js';

export interface Rung {
  readonly name: string;
  readonly engine: 'dot' | 'sfdp';
  readonly options: string;
  /** Nodes and edges together. Beyond this it is not worth a try. */
  readonly largest: number;
  /** Its part of the time for a picture. */
  readonly time: number;
}

/** From the best to the cheapest. Size does not predict how long `dot` takes, so each is tried for a while. */
export const ladder: readonly Rung[] = [
  { name: 'layered', engine: 'dot', options: '', largest: 4000, time: 0.15 },
  { name: 'quick layered', engine: 'dot', options: 'nslimit=1 nslimit1=1 mclimit=0.1 splines=line', largest: 10_000, time: 0.2 },
  { name: 'force-directed', engine: 'sfdp', options: 'overlap=scale splines=false', largest: 50_000, time: 0.65 },
];

export interface Size {
  readonly width: number;
  readonly height: number;
}

export interface Layout {
  /** Centres, with y growing downwards. */
  readonly nodes: readonly Point[];
  readonly edges: readonly { readonly curve: readonly Segment[]; readonly label?: Point }[];
}

export const nameGap = 4;

export function boxOf(node: GraphNode, direction: Direction): Size {
  const { width, height } = nodeLettering(node, direction);
  if (node.shape !== 'place') return { width: Math.max(36, width + 18), height: height + 13 };
  const diameter = 2 * placeRadius;
  return direction === 'right'
    ? { width: Math.max(diameter, width), height: diameter + 2 * (nameGap + height) }
    : { width: diameter + 2 * (nameGap + width), height: Math.max(diameter, height) };
}

/** Depth first from where tokens start. An edge that leads back in this order is the one that runs against the direction of the picture. */
function flowOrder({ nodes, edges }: Graph): number[] {
  const onward = nodes.map((): number[] => []);
  const fed = new Set<number>();
  for (const { from, to } of edges.filter(({ kind }) => kind === 'flow')) {
    onward[from].push(to);
    fed.add(to);
  }
  const urgency = (node: number): number => (nodes[node].role === 'start' || (nodes[node].shape === 'transition' && !fed.has(node)) ? 2 : 0) + (nodes[node].tokens ? 1 : 0);
  const order = new Set<number>();
  const stack = nodes.map((_, node) => node).sort((a, b) => urgency(a) - urgency(b) || b - a);
  for (let node = stack.pop(); node !== undefined; node = stack.pop()) {
    if (order.has(node)) continue;
    order.add(node);
    for (const next of onward[node].toReversed()) stack.push(next);
  }
  return [...order];
}

export function layoutDot(graph: Graph, direction: Direction, rung: Rung): string {
  const inches = (points: number): string => (points / 72).toFixed(3);
  const isStates = graph.nodes[0]?.shape === 'state';
  const lines = [
    `digraph { graph [rankdir=${direction === 'right' ? 'LR' : 'TB'} nodesep=${isStates ? 0.35 : 0.2} ranksep=${direction === 'right' ? 0.45 : 0.42} ${rung.options}]`,
    'node [shape=box fixedsize=true label=""] edge [dir=none]',
  ];
  for (const index of flowOrder(graph)) {
    const { width, height } = boxOf(graph.nodes[index], direction);
    lines.push(`${index} [width=${inches(width)} height=${inches(height)}]`);
  }
  graph.edges.forEach(({ from, to, kind, label }, index) => {
    const { width, height } = edgeLettering(label);
    const room = label === '' ? '' : ` label=<<table border="0" cellspacing="0" cellpadding="0"><tr><td fixedsize="true" width="${width + 8}" height="${height + 4}"></td></tr></table>>`;
    const open = (end: string, node: number): string => (graph.nodes[node].shape === 'place' ? ` ${end}clip=false` : '');
    lines.push(`${from} -> ${to} [id=${index} weight=${kind === 'flow' ? 3 : 1}${open('tail', from)}${open('head', to)}${room}]`);
  });
  return `${lines.join('\n')}\n}`;
}

interface GraphvizJson {
  readonly objects?: readonly { readonly name: string; readonly pos: string }[];
  readonly edges?: readonly { readonly id: string; readonly pos?: string; readonly lp?: string }[];
}

function point(text: string): Point {
  const [x, y] = text.split(',').map(Number);
  return { x, y: -y };
}

/** Reads Graphviz's `json` output for the DOT of `layoutDot`. */
export function readLayout(graph: Graph, json: string): Layout {
  const output = JSON.parse(json) as GraphvizJson;
  const nodes: Point[] = [];
  for (const { name, pos } of output.objects ?? []) nodes[Number(name)] = point(pos);
  const routes = new Map(output.edges?.map((edge) => [Number(edge.id), edge]));
  const edges = graph.edges.map(({ from, to, label }, index) => {
    const { pos, lp } = routes.get(index) ?? {};
    const points = pos ? pos.split(/\s+/).map(point) : [0, 1 / 3, 2 / 3, 1].map((t) => between(nodes[from], nodes[to], t));
    const curve: Segment[] = [];
    for (let i = 0; i + 3 < points.length; i += 3) curve.push([points[i], points[i + 1], points[i + 2], points[i + 3]]);
    return { curve, label: label === '' ? undefined : lp ? point(lp) : between(nodes[from], nodes[to], 0.5) };
  });
  return { nodes, edges };
}
