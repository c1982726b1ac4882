import { showName } from '../../net/names.js';
import { derived, type Net } from '../../net/net.js';
import { listed } from '../../net/wording.js';

export interface Workflow {
  readonly source: number;
  readonly sink: number;
}

function reachedFrom(start: number, onward: readonly (readonly number[])[]): Set<number> {
  const reached = new Set([start]);
  for (const node of reached) for (const next of onward[node]) reached.add(next);
  return reached;
}

/** For each node, places first, the nodes that tokens flow to from it and come from. A read counts as both. */
export const flowOf: (net: Net) => { readonly onward: readonly (readonly number[])[]; readonly backward: readonly (readonly number[])[] } =
  derived((net) => {
    const nodes = [...net.places, ...net.transitions];
    const onward = nodes.map((): number[] => []);
    const backward = nodes.map((): number[] => []);
    const link = (from: number, to: number): void => {
      onward[from].push(to);
      backward[to].push(from);
    };
    net.transitions.forEach(({ inputs, outputs, reads }, index) => {
      for (const { place } of [...inputs.flat(), ...reads]) link(place, net.places.length + index);
      for (const { place } of [...outputs.flat(), ...reads]) link(net.places.length + index, place);
    });
    return { onward, backward };
  });

/** The two ends of a workflow net, or why the net is none. */
export const workflowShape: (net: Net) => Workflow | string = derived((net) => {
  const { onward, backward } = flowOf(net);
  const names = [...net.places, ...net.transitions].map(({ name }) => name);
  const named = (nodes: readonly number[]): string =>
    listed(
      nodes.map((node) => showName(names[node])),
      4,
    );
  const [sources, sinks] = [backward, onward].map((links) =>
    net.places.flatMap((_, place) => (links[place].length === 0 && !net.places[place].role ? [place] : [])),
  );
  if (sources.length !== 1)
    return sources.length === 0 ? 'it has no source: every place is fed by a transition' : `it has more than one source: ${named(sources)}`;
  if (sinks.length !== 1)
    return sinks.length === 0 ? 'it has no sink: every place is needed by a transition' : `it has more than one sink: ${named(sinks)}`;
  const after = reachedFrom(sources[0], onward);
  const before = reachedFrom(sinks[0], backward);
  const aside = names.flatMap((_, node) => ((after.has(node) && before.has(node)) || net.places[node]?.role === 'variable' ? [] : [node]));
  return aside.length === 0
    ? { source: sources[0], sink: sinks[0] }
    : `no path from ${named(sources)} to ${named(sinks)} leads through ${named(aside)}`;
});

/** Whether it is a workflow net with one token in its source and no others, so that soundness speaks of its own runs. */
export function startsAsWorkflow(net: Net): boolean {
  const shape = workflowShape(net);
  return (
    typeof shape !== 'string' &&
    net.places.every(({ initial, role }, place) => role !== undefined || initial === Number(place === shape.source))
  );
}
