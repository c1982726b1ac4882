/** Reads standard PNML (ISO/IEC 15909-2): place/transition nets and symmetric nets. Whatever else could change behaviour is refused, never dropped. */
import type { Arc, Written } from '../net/expression.js';
import { quoteName } from '../net/names.js';
import { emptyNet, maxTokens, mergeArcs, plainTransition, type Net } from '../net/net.js';
import type { Site } from '../net/source-map.js';
import { clipped, formatMarking, listed } from '../net/wording.js';
import { siteAt, type Imported } from './imported.js';
import { distinctNames } from './naming.js';
import { coloured, type Link } from './symmetric.js';
import { childOf, parseXml, rangeOfElement, refuse, type XmlElement } from './xml.js';

const allowedChildren: ReadonlyMap<string, readonly string[]> = new Map([
  ['place', ['name', 'label', 'description', 'initialMarking']],
  ['transition', ['name', 'label', 'description']],
  ['arc', ['name', 'inscription', 'arcpath', 'type', 'arctype']],
]);
const colourLabels: ReadonlyMap<string, readonly string[]> = new Map([
  ['place', ['type', 'hlinitialMarking']],
  ['transition', ['condition']],
  ['arc', ['hlinscription']],
]);
const allowedAttributes: readonly string[] = ['id', 'source', 'target', 'name'];
const passiveInNet: readonly string[] = ['name', 'description', 'finalmarkings'];

function labelText(label: XmlElement | undefined): string | undefined {
  return label && (childOf(label, 'text') ?? childOf(label, 'value') ?? label).text.trim();
}

function count(label: XmlElement | undefined, what: string, fallback: number, least: number): number {
  const text = labelText(label);
  if (!label || !text) return fallback;
  const value = /^\+?\d+$/.test(text) ? Number(text) : NaN;
  return value >= least && value <= maxTokens
    ? value
    : refuse(label, 'invalid-value', `${what} must be a whole number from ${least} to 2^53 − 1, but this is '${clipped(text, 30)}'.`);
}

function unsupported(element: XmlElement, what: string): never {
  return refuse(
    element,
    'syntax',
    `${what} is not part of standard PNML for place/transition or symmetric nets. Leaving it out could change what the net does, so the file is not read.`,
  );
}

function requireStandard(element: XmlElement, isSymmetric: boolean): void {
  for (const child of element.children) {
    if (isSymmetric && colourLabels.get(element.name)?.includes(child.name)) continue;
    if (isSymmetric && child.name === 'inscription') unsupported(child, 'An <inscription> beside colours');
    if (!allowedChildren.get(element.name)?.includes(child.name)) unsupported(child, `<${child.name}>`);
    const kind = child.name.endsWith('type') ? (child.attributes.value ?? labelText(child)) : 'normal';
    if (kind !== 'normal') unsupported(child, `The arc kind '${clipped(kind ?? '', 30)}'`);
  }
  for (const name in element.attributes) {
    if (!allowedAttributes.includes(name) && !name.startsWith('xml') && !(name === 'type' && element.attributes.type === 'normal'))
      unsupported(element, `The attribute '${name}'`);
  }
}

/** The places, transitions, references and arcs of a net, from all its pages. */
function contents(container: XmlElement, found: XmlElement[] = []): XmlElement[] {
  for (const child of container.children) {
    if (child.name === 'page') contents(child, found);
    else if (allowedChildren.has(child.name) || ['referencePlace', 'referenceTransition', 'declaration'].includes(child.name))
      found.push(child);
    else if (!passiveInNet.includes(child.name)) unsupported(child, `<${child.name}>`);
  }
  return found;
}

/** Gives the place or transition that an attribute names, through any references. */
function nodeFinder(elements: readonly XmlElement[]): (user: XmlElement, attribute: string) => XmlElement {
  const byId = new Map<string, XmlElement>();
  for (const element of elements.filter(({ name }) => name !== 'arc' && name !== 'declaration')) {
    const id = element.attributes.id ?? refuse(element, 'syntax', `This <${element.name}> has no id.`);
    if (byId.has(id))
      refuse(element, 'duplicate-name', `The id '${clipped(id, 40)}' is already used on line ${(byId.get(id)?.line ?? 0) + 1}.`);
    byId.set(id, element);
  }
  const follow = (user: XmlElement, attribute: string): XmlElement => {
    const id = user.attributes[attribute] ?? refuse(user, 'syntax', `This <${user.name}> has no '${attribute}'.`);
    return byId.get(id) ?? refuse(user, 'unknown-name', `This net has no place or transition with the id '${clipped(id, 40)}'.`);
  };
  const find = (user: XmlElement, attribute: string): XmlElement => {
    let node = follow(user, attribute);
    if (!node.name.startsWith('reference')) return node;
    const passed = new Set<XmlElement>();
    for (; node.name.startsWith('reference'); node = follow(node, 'ref')) {
      if (passed.has(node)) refuse(node, 'invalid-value', 'These references form a cycle, and lead to no node.');
      passed.add(node);
    }
    for (const reference of passed) byId.set(reference.attributes.id as string, node);
    return node;
  };
  for (const element of elements) if (element.name.startsWith('reference')) find(element, 'id');
  return find;
}

function netName(element: XmlElement): string {
  return labelText(childOf(element, 'name')) || (element.attributes.id ?? '');
}

function readNet(element: XmlElement): Omit<Imported, 'nets'> {
  const elements = contents(element);
  const declarations = elements.filter(({ name }) => name === 'declaration');
  const isSymmetric = declarations.length > 0 || /symmetricnet|highlevelnet|pt-hlpng/.test(element.attributes.type ?? '');
  for (const node of elements) if (allowedChildren.has(node.name)) requireStandard(node, isSymmetric);
  const find = nodeFinder(elements);
  const [places, transitions, arcs] = ['place', 'transition', 'arc'].map((name) => elements.filter((node) => node.name === name));
  const nodes = [...places, ...transitions].map((node) => ({
    id: node.attributes.id as string,
    name: labelText(childOf(node, 'name')) ?? node.attributes.name,
  }));
  const names = distinctNames(nodes);
  const idOf = (node: number): string | undefined => (nodes[node].id === names[node] ? undefined : nodes[node].id);
  const indices = new Map([places, transitions].flatMap((list) => list.map((node, index) => [node, index] as const)));
  const indexOf = (node: XmlElement): number => indices.get(node) as number;

  const inputs = transitions.map((): Arc[] => []);
  const outputs = transitions.map((): Arc[] => []);
  const links: Link[] = [];
  for (const arc of arcs) {
    const from = find(arc, 'source');
    const to = find(arc, 'target');
    if (from.name === to.name) refuse(arc, 'type-mismatch', `This arc joins two ${from.name}s.`);
    const isInput = from.name === 'place';
    if (isSymmetric) links.push({ element: arc, isInput, place: indexOf(isInput ? from : to), transition: indexOf(isInput ? to : from) });
    const weight = count(childOf(arc, 'inscription'), 'A weight', 1, 1);
    if (isInput) inputs[indexOf(to)].push({ place: indexOf(from), weight });
    else outputs[indexOf(from)].push({ place: indexOf(to), weight });
  }
  const finals = (childOf(element, 'finalmarkings')?.children ?? []).map((marking): Written => {
    const tokens = mergeArcs(
      marking.children.map((entry) => {
        const place = find(entry, 'idref');
        return place.name === 'place'
          ? { place: indexOf(place), weight: count(entry, 'A number of tokens', 0, 0) }
          : refuse(entry, 'type-mismatch', 'This is not a place.');
      }),
    ).filter(({ weight }) => weight > 0);
    return {
      expression: { kind: 'marking', tokens },
      text: `marking(${formatMarking(
        tokens.map(({ place, weight }) => [names[place], weight]),
        Infinity,
        quoteName,
      )})`,
    };
  });

  const siteOf = (node: XmlElement): Site => siteAt(rangeOfElement(node));
  const net: Net = {
    ...emptyNet,
    name: netName(element) || undefined,
    places: places.map((node, index) => ({
      name: names[index],
      id: idOf(index),
      initial: count(childOf(node, 'initialMarking'), 'A number of tokens', 0, 0),
    })),
    transitions: transitions.map((_, index) => {
      const node = places.length + index;
      const event = nodes[node].name || undefined;
      return {
        ...plainTransition(names[node], mergeArcs(inputs[index]), mergeArcs(outputs[index])),
        id: idOf(node),
        label: event === names[node] ? undefined : event,
      };
    }),
    finals,
  };
  return {
    net: isSymmetric ? coloured(net, { declarations, places, transitions, links }) : net,
    source: { head: siteOf(element), places: places.map(siteOf), transitions: transitions.map(siteOf), checks: [], expressions: [] },
  };
}

/** Reads the net with that name or id, or else the first. Throws a `FormatError`. */
export function readPnml(text: string, wanted?: string): Imported {
  const root = parseXml(text, new Set(['graphics', 'toolspecific']));
  if (root.name !== 'pnml') refuse(root, 'syntax', `This is XML, but neither PNML nor SBML: it starts with <${clipped(root.name, 30)}>.`);
  const elements = root.children
    .flatMap((child) => (child.name === 'module' ? child.children : [child]))
    .filter(({ name }) => name === 'net');
  const nets = elements.map(netName);
  const chosen =
    wanted === undefined ? elements.at(0) : elements.find((element, index) => nets[index] === wanted || element.attributes.id === wanted);
  if (!chosen)
    refuse(root, 'syntax', nets.length === 0 ? 'This file holds no net.' : `This file has no net called ${wanted}, only ${listed(nets)}.`);
  return { ...readNet(chosen), nets };
}
