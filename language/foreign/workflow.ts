/** Reads the YAML of Go Workflow and of Symfony. */
import { holdsThroughout } from '../../engine/analysis/behaviour/graph.js';
import { attempt, parse, Untranslatable, untranslatable } from '../../engine/formats/foreign-expression.js';
import { fail, loss, type Imported } from '../../engine/formats/imported.js';
import { quoteName } from '../../engine/net/names.js';
import { quoteText } from '../../engine/net/sort.js';
import { clipped, listed } from '../../engine/net/wording.js';
import { clause, Draft, quotedNamer, sideOf } from './draft.js';
import { translated } from './expressions.js';
import { dataOf, definitionsIn, type Definition, type Step } from './workflow-definitions.js';
import { parseYaml } from './yaml.js';

/** `isCapped` empties a place before it gives to it, which is how a set takes a second token. */
function draftOf(definition: Definition, isCapped: boolean): Draft {
  const { name, range, places, steps, isSymfony } = definition;
  const draft = new Draft(range);
  draft.dropped.push(...definition.dropped);
  const fresh = quotedNamer();
  const names = new Map([...places.keys()].map((place) => [place, fresh(place)]));
  const nameOf = (place: string): string => names.get(place) as string;
  const stepNames = steps.map((step) => fresh(step.key));
  const data = dataOf(definition, draft);
  const [type, token] = data ? [fresh('Token'), fresh('token')] : [];
  const placesIn = (part: 'from' | 'to' | 'resets'): Set<string> => new Set(steps.flatMap((step) => step[part]));
  const [taken, given, emptied] = [placesIn('from'), placesIn('to'), placesIn('resets')];

  if (name) draft.add(range, `net ${quoteName(name)}`);
  draft.paragraph();
  if (data) draft.add(range, `type ${type} = ${data.type}`);
  draft.paragraph();
  for (const [place, { range: at, tokens }] of places) {
    const isFed = !isSymfony && taken.has(place) && !given.has(place) && !emptied.has(place) && tokens.length === 0;
    if (isFed) draft.note(at, `Only the host can put tokens into ${nameOf(place)}, so it is external.`);
    const start = tokens.length === 0 ? '' : ` = ${data?.places.has(place) ? `[${tokens.map(data.valueOf).join(', ')}]` : tokens.length}`;
    draft.add(at, `place ${nameOf(place)}${data?.places.has(place) ? `: ${type}` : ''}${start}${isFed ? ' external' : ''}`);
  }
  draft.paragraph();

  const write = ({ event, from, to, isAny, resets, after, guard, range: at }: Step, index: number): void => {
    const hasData = from.some((place) => data?.places.has(place));
    const term = (place: string): string => nameOf(place) + (data?.places.has(place) ? `(${token})` : '');
    const cleared = isCapped ? [...new Set(to)].filter((place) => !from.includes(place)) : resets;
    const line = (condition?: string): string =>
      `transition ${stepNames[index]}${hasData ? `(${token}: ${type})` : ''}: ${sideOf(from.map(term), isAny ? ' | ' : ' + ')} -> ${sideOf(to.map(term))}` +
      clause('reset', cleared.map(nameOf)) +
      clause('when', condition ? [condition] : []) +
      clause('after', after ? [after] : []) +
      clause('label', quoteName(event) === stepNames[index] ? [] : [quoteText(event)]);
    if (guard?.text === undefined) return draft.add(at, line());
    const { text } = guard;
    const condition = attempt(() =>
      translated(parse(text), (word) => (word === 'token' && hasData ? (token as string) : untranslatable(word))),
    );
    const without = {
      text: line(),
      dropped: [loss(guard.range, `The guard '${clipped(text, 50)}' cannot be translated, and is left out.`)],
    };
    draft.add(at, ...(condition instanceof Untranslatable ? [] : [line(condition)]), without);
  };
  steps.forEach(write);
  return draft;
}

export function readWorkflow(text: string, wanted?: string): Imported {
  const root = parseYaml(text);
  const definitions = definitionsIn(root);
  const nets = [...definitions.keys()];
  const read = definitions.get(wanted ?? nets[0]) ?? fail(root.range, `This file has no net called ${wanted}, only ${listed(nets)}.`);
  const definition = read();
  const counting = draftOf(definition, false).finished(nets);
  const isExact = !definition.isSet || holdsThroughout(counting.net, (marking) => marking.every((tokens) => tokens <= 1));
  return isExact ? counting : draftOf(definition, true).finished(nets);
}
