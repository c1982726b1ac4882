import type { Hover, HoverParams } from 'vscode-languageserver';
import { movesByTransition } from '../../engine/net/moves.js';
import { quoteName } from '../../engine/net/names.js';
import type { Input, Net } from '../../engine/net/net.js';
import { ticksOf } from '../../engine/net/ticks.js';
import { declaredName, flowsByItself, hasRealPlaces, isTimed } from '../../engine/net/timing.js';
import { formatSpan } from '../../engine/semantics/clocks.js';
import { clipped, listed, weighted } from '../../engine/net/wording.js';
import { builtins, keywordSummaries } from '../../language/builtins.js';
import { occurrenceAt } from '../../language/occurrences.js';
import type { Declared } from '../../language/scope.js';
import { documentationOf } from '../../language/syntax/comments.js';
import { syntaxOf } from '../../language/syntax/parser.js';
import { textOf } from '../../language/syntax/text.js';
import { countBefore, endOf, kindOf, rangeOf } from '../../language/syntax/words.js';
import type { Snapshot } from '../snapshot.js';
import { describeBound } from './inlay-hints.js';
import { structureOf } from './status.js';

const ticksFor = (text: string, least: number): string =>
  '`'.repeat(Math.max(least, ...(text.match(/`+/g) ?? []).map((run) => run.length + 1)));
const block = (text: string): string => `${ticksFor(text, 3)}petri\n${text}\n${ticksFor(text, 3)}`;
const code = (text: string): string => (text.includes('`') ? `${ticksFor(text, 1)} ${text} ${ticksFor(text, 1)}` : `\`${text}\``);

function arcsOfPlace(net: Net, place: number): string {
  const kinds = new Map<string, string[]>(
    ['Filled by', 'Consumed by', 'Read by', 'Inhibits', 'Reset by', 'Set by'].map((kind) => [kind, []]),
  );
  for (const { name, inputs, outputs, reads, inhibitors, resets, sets } of net.transitions) {
    const note = (kind: string, arcs: readonly Partial<Input>[]): void => {
      const arc = arcs.find((candidate) => candidate.place === place);
      if (arc) kinds.get(kind)?.push(code(quoteName(name)) + (arc.all ? ' (all)' : (arc.weight ?? 1) > 1 ? ` (${arc.weight})` : ''));
    };
    note('Filled by', outputs.flat());
    note('Consumed by', inputs.flat());
    note('Read by', reads);
    note('Inhibits', inhibitors);
    note(
      'Reset by',
      resets.map((reset) => ({ place: reset })),
    );
    note('Set by', sets);
  }
  return [...kinds]
    .filter(([, names]) => names.length > 0)
    .map(([kind, names]) => `- ${kind} ${listed(names, 10)}`)
    .join('\n');
}

function branchesOf(net: Net, transition: number): string {
  const side = (arcs: readonly Input[]): string =>
    arcs.map(({ place, weight, all }) => (all ? 'all ' : '') + weighted(net.places[place].name, all ? 1 : weight)).join(' + ') || 'none';
  const moves = movesByTransition(net)[transition];
  return moves.length < 2
    ? ''
    : moves
        .slice(0, 12)
        .map(({ name, inputs, outputs }) => `- ${code(`${name}: ${side(inputs)} -> ${side(outputs)}`)}`)
        .join('\n');
}

function timingOf(net: Net, transition: number): string {
  const declared = net.transitions[transition];
  if (!isTimed(net)) return '';
  if (flowsByItself(net, declared)) return 'It flows.';
  return `To analysis, its window is ${formatSpan(net, ticksOf(net).spans[transition]).replace(/^at /, 'exactly ')}.`;
}

/** The first few invariants, siphons and traps that the node is part of. */
function memberships(snapshot: Snapshot, name: string): string {
  return (structureOf(snapshot)?.sections ?? [])
    .flatMap(({ title, items }) => {
      const texts = items.filter(({ names }) => names.includes(name)).map(({ text }) => code(clipped(text, 70)));
      return texts.length > 0 ? [`- ${title}: ${listed(texts, 3)}`] : [];
    })
    .join('\n');
}

function facts(snapshot: Snapshot, { $type, name }: Declared): string[] {
  const { net, report, constants } = snapshot;
  if ($type === 'Constant') return constants.has(name) ? [`Its value is ${String(constants.get(name))}.`] : [];
  if (!net || ($type !== 'Place' && $type !== 'Transition')) return [];
  const index =
    $type === 'Place'
      ? net.places.findIndex((place) => place.name === name)
      : net.transitions.findIndex((each) => declaredName(each) === name);
  if ($type === 'Place')
    return [
      arcsOfPlace(net, index),
      report?.faults && !hasRealPlaces(net) ? describeBound(report.faults.places[index]) : '',
      memberships(snapshot, name),
    ];
  const fires = report?.faults?.fires[index].value ?? null;
  return [
    branchesOf(net, index),
    timingOf(net, index),
    fires === null ? '' : fires ? 'It can fire.' : 'It can never fire.',
    memberships(snapshot, name),
  ];
}

export function hover(snapshot: Snapshot, { position }: HoverParams): Hover | null {
  const { model, document } = snapshot;
  const markdown = (range: Hover['range'], ...parts: (string | undefined)[]): Hover => ({
    range,
    contents: { kind: 'markdown', value: parts.filter(Boolean).join('\n\n') },
  });
  const found = occurrenceAt(model, position);
  if (found?.target) {
    const { target } = found;
    return markdown(
      found.range,
      block(clipped(`${target.$type === 'Place' ? 'place ' : ''}${textOf(target)}`, 300)),
      documentationOf(target),
      ...facts(snapshot, target),
    );
  }
  const builtin = found && builtins.get(found.name);
  if (builtin) return markdown(found.range, block(builtin.signature), builtin.summary);
  const { tokens } = syntaxOf(model);
  const offset = document.offsetAt(position);
  const token = tokens[countBefore(tokens, offset + 1) - 1] as (typeof tokens)[number] | undefined;
  return token && offset <= endOf(token) && keywordSummaries.has(kindOf(token))
    ? markdown(rangeOf(token), keywordSummaries.get(kindOf(token)))
    : null;
}
