/** Writes the YAML of Go Workflow and of Symfony. */
import Fraction from 'fraction.js';
import { Document, visit } from 'yaml';
import type { Arc } from '../net/expression.js';
import type { Net } from '../net/net.js';
import type { Timing } from '../net/window.js';
import { markingArcs, type Abilities } from './flat.js';

const nanoseconds = ({ low }: Timing): Fraction => new Fraction(low.exact).mul(1e9);

export const workflowAbilities: Abilities = {
  resets: true,
  lacksWeights: true,
  externals: true,
  holdsWindow: (timing) => !timing.high && !timing.low.isOpen && nanoseconds(timing).d === 1n,
};
export const symfonyAbilities: Abilities = { lacksWeights: true, labels: 'named' };

/** Lists of names stand on one line. */
function yamlOf(content: object): string {
  const document = new Document(content, { aliasDuplicateObjects: false });
  visit(document, {
    Pair: (_, { key, value }) => void (/^(from|to|resets)$/.test(String(key)) && Object.assign(value as object, { flow: true })),
  });
  return document.toString({ lineWidth: 0, flowCollectionPadding: false });
}

const namesIn = ({ places }: Net, arcs: readonly Pick<Arc, 'place'>[]): string[] => arcs.map(({ place }) => places[place].name);

function duration(timing: Timing): string {
  const units = Object.entries({ h: 3600e9, m: 60e9, s: 1e9, ms: 1e6, ns: 1 });
  const [unit, size] = units.find(([, each]) => nanoseconds(timing).divisible(each)) ?? units[units.length - 1];
  return nanoseconds(timing).div(size).toFraction() + unit;
}

export function writeWorkflow(net: Net): string {
  const marking = markingArcs(net);
  const lists = marking.map(({ place, weight }) => [net.places[place].name, Array.from({ length: weight }, () => ({}))] as const);
  return yamlOf({
    workflow: {
      name: net.name ?? 'net',
      initial_marking: lists.length === 1 && marking[0].weight === 1 ? lists[0][0] : new Map(lists),
      places: net.places.map(({ name }) => ({ name })),
      transitions: net.transitions.map(({ name, inputs, outputs, resets, timing }) => ({
        name,
        from: namesIn(net, inputs[0]),
        to: namesIn(net, outputs[0]),
        resets: resets.length > 0 ? resets.map((place) => net.places[place].name) : undefined,
        after: timing && duration(timing),
      })),
    },
  });
}

export function writeSymfony(net: Net): string {
  const definition = {
    type: 'workflow',
    initial_marking: namesIn(net, markingArcs(net)),
    places: net.places.map(({ name }) => name),
    transitions: net.transitions.map(({ name, label, inputs, outputs }) => ({
      name: label ?? name,
      from: namesIn(net, inputs[0]),
      to: namesIn(net, outputs[0]),
    })),
  };
  return yamlOf({ framework: { workflows: new Map([[net.name ?? 'net', definition]]) } });
}
