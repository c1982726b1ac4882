/** What a picture shows, without saying where or in which format. */
import type { Arc } from '../net/expression.js';
import type { NamedMarking } from '../net/names.js';
import { initialMarking, type Marking, type Net, type Transition } from '../net/net.js';
import { clipped } from '../net/wording.js';

/** Which way tokens flow. `around` has no layers: it spreads the nodes evenly, which suits rings and grids. */
export const directions = ['right', 'down', 'around'] as const;
export type Direction = (typeof directions)[number];

export interface GraphNode {
  /** `p3`, `t0` or `s7`: the kind and the index. */
  readonly id: string;
  readonly shape: 'place' | 'transition' | 'state';
  /** Nothing feeds a start and nothing consumes an end. Of states, the initial and the final ones, and deadlocks. */
  readonly role?: 'start' | 'end' | 'deadlock';
  readonly name: string;
  readonly details: readonly string[];
  readonly tokens?: number;
}

export type EdgeKind = 'flow' | 'read' | 'inhibitor' | 'reset' | 'set';

export interface GraphEdge {
  /** Indices into the nodes. */
  readonly from: number;
  readonly to: number;
  readonly kind: EdgeKind;
  readonly label: string;
  /** The branches of its transition that use the arc, counted from 0. Missing if all do. */
  readonly branches?: readonly number[];
}

export interface Graph {
  readonly name?: string;
  readonly nodes: readonly GraphNode[];
  readonly edges: readonly GraphEdge[];
}

/** The name of a marking's node in the graph of markings. */
export function stateName(marking: NamedMarking): string {
  return marking.map(([name, tokens]) => (tokens === 1 ? name : `${tokens === Infinity ? 'ω' : tokens}*${name}`)).join(' + ') || 'none';
}

function details(net: Net, { guard, priority, sets, timing, weight }: Transition, losers: readonly string[]): string[] {
  return [
    ...(timing ? [timing.text] : []),
    ...(weight ? [`weight ${weight.text}`] : []),
    ...(guard ? [`when ${guard.text}`] : []),
    ...sets.map(({ place, value }) => `set ${net.places[place].name} = ${value.text}`),
    ...(priority === 0 ? [] : [`priority ${priority}`]),
    ...(losers.length > 0 ? [`over ${losers.join(', ')}`] : []),
  ].map((line) => clipped(line, 36));
}

interface BranchArc {
  readonly place: number;
  readonly label: string;
  readonly branches?: readonly number[];
}

/** One arc for each place and weight on a side. An arc that only some branches have is labelled with their numbers, as in `charge/2`. */
function sideArcs(sides: Transition['inputs'], branchesOf: (side: number) => number[]): BranchArc[] {
  const arcs = new Map<string, { place: number; weight: string; sides: number[] }>();
  sides.forEach((side, index) =>
    side.forEach(({ place, weight, all }) => {
      const text = all ? (weight > 1 ? `all, ≥ ${weight}` : 'all') : weight > 1 ? String(weight) : '';
      const key = `${place} ${text}`;
      if (!arcs.has(key)) arcs.set(key, { place, weight: text, sides: [] });
      arcs.get(key)?.sides.push(index);
    }),
  );
  return [...arcs.values()].map(({ place, weight, sides: used }) => {
    if (used.length === sides.length) return { place, label: weight };
    const branches = used.flatMap(branchesOf).sort((a, b) => a - b);
    return {
      place,
      branches,
      label: [weight, clipped(`/${branches.map((branch) => branch + 1).join(',')}`, 14)].filter(Boolean).join(' · '),
    };
  });
}

export function netGraph(net: Net, marking: Marking = initialMarking(net)): Graph {
  const edges: GraphEdge[] = [];
  const fed = new Set<number>();
  const consumed = new Set<number>();
  const weightOf = ({ weight }: Arc): string => (weight > 1 ? String(weight) : '');
  net.transitions.forEach(({ inputs, outputs, reads, inhibitors, resets, sets }, index) => {
    const node = net.places.length + index;
    for (const { place, ...arc } of sideArcs(inputs, (side) => outputs.map((_, other) => side * outputs.length + other))) {
      consumed.add(place);
      edges.push({ from: place, to: node, kind: 'flow', ...arc });
    }
    for (const { place, ...arc } of sideArcs(outputs, (side) => inputs.map((_, other) => other * outputs.length + side))) {
      fed.add(place);
      edges.push({ from: node, to: place, kind: 'flow', ...arc });
    }
    for (const arc of reads) edges.push({ from: arc.place, to: node, kind: 'read', label: weightOf(arc) });
    for (const arc of inhibitors) edges.push({ from: arc.place, to: node, kind: 'inhibitor', label: weightOf(arc) });
    for (const place of resets) edges.push({ from: place, to: node, kind: 'reset', label: '' });
    for (const { place } of sets) edges.push({ from: node, to: place, kind: 'set', label: '' });
  });
  const losers = net.transitions.map((): string[] => []);
  for (const { winner, loser } of net.preferences) losers[winner].push(net.transitions[loser].name);
  const nodes: GraphNode[] = [
    ...net.places.map(({ name, capacity, isReal }, place): GraphNode => ({
      id: `p${place}`,
      shape: 'place',
      role: fed.has(place) === consumed.has(place) ? undefined : fed.has(place) ? 'end' : 'start',
      name,
      details: [...(isReal ? ['real'] : []), ...(capacity === undefined ? [] : [`capacity ${capacity}`])],
      tokens: marking[place],
    })),
    ...net.transitions.map((transition, index): GraphNode => ({
      id: `t${index}`,
      shape: 'transition',
      name: transition.name,
      details: details(net, transition, losers[index]),
    })),
  ];
  return { name: net.name, nodes, edges };
}
