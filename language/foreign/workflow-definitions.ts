/** What the two kinds of workflow YAML say, in one shape. */
import { fail, loss, note } from '../../engine/formats/imported.js';
import { quoteName } from '../../engine/net/names.js';
import type { Problem } from '../../engine/net/problem.js';
import { quoteText } from '../../engine/net/sort.js';
import type { Range } from '../../engine/net/source-map.js';
import { clipped } from '../../engine/net/wording.js';
import type { Draft } from './draft.js';
import { listOf, textIn, type Yaml } from './yaml.js';

export interface Step {
  readonly range: Range;
  readonly key: string;
  readonly event: string;
  /** A place stands here once for each token. */
  readonly from: readonly string[];
  readonly to: readonly string[];
  /** One of the inputs is enough. */
  readonly isAny?: boolean;
  readonly resets: readonly string[];
  readonly after?: string;
  readonly guard?: Yaml;
}

export interface Definition {
  readonly name: string;
  readonly range: Range;
  readonly isSymfony: boolean;
  /** A place is marked or not, and has no count. */
  readonly isSet: boolean;
  readonly places: ReadonlyMap<string, { readonly range: Range; readonly tokens: readonly Yaml[] }>;
  readonly steps: readonly Step[];
  readonly dropped: readonly Problem[];
}

const knownKeys: readonly string[] = [
  'name',
  'from',
  'to',
  'from_any',
  'resets',
  'after',
  'guard',
  'metadata',
  'notes',
  'actor',
  'custom_fields',
];
const sideEffects: readonly string[] = ['effects', 'after_commit'];
const secondsIn: Readonly<Record<string, number>> = { h: 3600, m: 60, s: 1, ms: 1e-3, us: 1e-6, µs: 1e-6, ns: 1e-9 };

/** Go writes `1h30m`. */
function duration(node: Yaml): string {
  const text = textIn(node, 'a duration, such as 72h');
  const parts = [...text.matchAll(/(\d+(?:\.\d+)?)(h|ms|m|s|[uµn]s)/gy)];
  if (text === '0') return text;
  if (parts.map(([whole]) => whole).join('') !== text)
    fail(node.range, `Expected a duration such as 72h, not '${clipped(text, 30)}'.`, 'invalid-value');
  return parts
    .map(([whole, amount, unit]) =>
      unit === 'm' ? `${amount}min` : secondsIn[unit] < 1e-3 ? `${amount}e${Math.round(Math.log10(secondsIn[unit]))}` : whole,
    )
    .join(' + ');
}

/** A list of names or of maps with a name, or a map from names. */
function named(node: Yaml | undefined): (readonly [string, Yaml])[] {
  if (node?.entries) return [...node.entries];
  return (node?.items ?? []).map((item) => [textIn(item.entries?.get('name') ?? item, 'a name'), item] as const);
}

function readDefinition(name: string, node: Yaml, isSymfony: boolean): Definition {
  const get = (key: string): Yaml | undefined => node.entries?.get(key);
  const dropped: Problem[] = [];
  const declared = named(get('places'));
  const places = new Map(declared.map(([place, { range }]) => [place, { range, tokens: [] as Yaml[] }]));
  const mention = (place: string, range: Range): string => {
    if (declared.length > 0 && !places.has(place)) fail(range, `There is no place called ${clipped(place, 40)}.`, 'unknown-name');
    if (!places.has(place)) places.set(place, { range, tokens: [] });
    return place;
  };
  let hasWeights = false;
  const side = (list: Yaml | undefined): string[] =>
    listOf(list).flatMap((item) => {
      const weight = Number(item.entries?.get('weight')?.text ?? 1);
      if (!Number.isInteger(weight) || weight < 1 || weight > 1000)
        fail(item.range, 'A weight must be a whole number from 1 to 1,000.', 'invalid-value');
      hasWeights ||= weight > 1;
      return new Array<string>(weight).fill(mention(textIn(item.entries?.get('place') ?? item, 'a place'), item.range));
    });
  const isStateMachine = isSymfony && get('type')?.text !== 'workflow';

  const start = get('initial_marking') ?? get('initial_place') ?? get('initial_places');
  const marked = start?.entries
    ? [...start.entries]
    : listOf(start).map((item) => [textIn(item, 'a place'), { range: item.range }] as const);
  for (const [place, tokens] of marked) places.get(mention(place, tokens.range))?.tokens.push(...((tokens as Yaml).items ?? [tokens]));
  const transitions = get('transitions') ?? fail(node.range, "This workflow lacks its 'transitions'.");
  const steps = named(transitions).flatMap(([key, { range, entries }]): Step[] => {
    if (!entries) return fail(range, "Expected a transition with 'from' and 'to'.");
    for (const [other, value] of entries) {
      if (sideEffects.includes(other)) dropped.push(note(value.range, `'${other}' is left out.`));
      else if (!knownKeys.includes(other))
        dropped.push(loss(value.range, `'${clipped(other, 30)}' is left out, so ${quoteName(key)} fires without it.`));
    }
    const [from, to, resets] = ['from', 'to', 'resets'].map((part) =>
      side(entries.get(part) ?? (part === 'resets' ? undefined : fail(range, `This transition lacks its '${part}'.`))),
    );
    const after = entries.get('after');
    const event = entries.get('name')?.text ?? key;
    const isAny = entries.get('from_any')?.text === 'true';
    const step = { range, key, event, from, to, resets, isAny, after: after && duration(after), guard: entries.get('guard') };
    return isStateMachine ? from.flatMap((source) => to.map((target) => ({ ...step, from: [source], to: [target] }))) : [step];
  });
  if (isSymfony && !start) {
    [...places.values()].at(0)?.tokens.push(node);
    if (declared.length === 0)
      dropped.push(loss(node.range, 'The order of the places is known only to PHP. The first that is mentioned is taken as the start.'));
  }
  return { name, range: node.range, isSymfony, isSet: isSymfony && !hasWeights, places, steps, dropped };
}

/** By name. A definition is read only when it is asked for. */
export function definitionsIn(root: Yaml): Map<string, () => Definition> {
  const single = root.entries?.get('workflow');
  const name = single?.entries?.get('name')?.text ?? '';
  if (single) return new Map([[name, () => readDefinition(name, single, false)]]);
  const section = root.entries?.get('framework')?.entries?.get('workflows');
  const listed = [...((section?.entries?.get('workflows') ?? section)?.entries ?? [])].filter(([, { entries }]) => entries);
  if (listed.length === 0) fail(root.range, "This YAML has neither a 'workflow' nor any under 'framework.workflows'.");
  return new Map(listed.map(([key, node]) => [key, () => readDefinition(key, node, true)]));
}

export interface Data {
  readonly type: string;
  /** Those whose tokens carry it. */
  readonly places: ReadonlySet<string>;
  valueOf(this: void, token: Yaml): string;
}

const typeOf = ({ text, isQuoted }: Yaml): string | undefined =>
  text === undefined
    ? undefined
    : isQuoted
      ? 'string'
      : /^-?\d{1,15}$/.test(text)
        ? 'int'
        : /^-?\d+\.\d+$/.test(text)
          ? 'real'
          : /^(true|false)$/.test(text)
            ? 'bool'
            : 'string';

/** The tokens keep their data if all of it has the same fields, and each transition passes on one such token at most. */
export function dataOf({ places, steps, range }: Definition, draft: Draft): Data | undefined {
  const carriers = new Set(
    [...places].flatMap(([place, { tokens }]) =>
      tokens.some(({ entries }) => entries?.size && !entries.has('transitions')) ? [place] : [],
    ),
  );
  if (carriers.size === 0) return undefined;
  for (const place of carriers) for (const { from, to } of steps) if (from.includes(place)) to.forEach((each) => carriers.add(each));
  const tokens = [...carriers].flatMap((place) => places.get(place)?.tokens ?? []);
  const fields = [...new Set(tokens.flatMap(({ entries }) => [...(entries?.keys() ?? [])]))].map((field) => {
    const types = new Set(tokens.map(({ entries }) => typeOf(entries?.get(field) ?? { range })));
    if (types.has('real')) types.delete('int');
    return [field, types.size === 1 ? [...types][0] : undefined] as const;
  });
  const passesOne = ({ from, to, isAny }: Step): boolean => {
    const count = from.filter((place) => carriers.has(place)).length;
    return count === 0 ? !to.some((place) => carriers.has(place)) : count === (isAny ? from.length : 1);
  };
  if (fields.some(([, type]) => !type) || !steps.every(passesOne))
    return void draft.note(range, 'The tokens lose their data, which differs in shape or is joined.');
  const record = (textOf: (field: string, type?: string) => string | undefined): string =>
    `{ ${fields.map(([field, type]) => `${quoteName(field)}: ${textOf(field, type)}`).join(', ')} }`;
  return {
    type: record((_, type) => type),
    places: carriers,
    valueOf: ({ entries }) =>
      record((field, type) => (type === 'string' ? quoteText(entries?.get(field)?.text ?? '') : entries?.get(field)?.text)),
  };
}
