import {
  DocumentHighlightKind,
  type DocumentHighlight,
  type Location,
  type ReferenceParams,
  type TextDocumentPositionParams,
} from 'vscode-languageserver';
import { comparePositions, overlap, type Position, type Range } from '../../engine/net/source-map.js';
import { occurrenceAt, occurrencesIn, occurrencesOf, type Occurrence } from '../../language/occurrences.js';
import { declaredIn, symbolsOf, type Declared } from '../../language/scope.js';
import { nameRange, nodeRange } from '../../language/syntax/ranges.js';
import type { Snapshot } from '../snapshot.js';

function namesakes({ model }: Snapshot, position: Position): Occurrence[] {
  const target = occurrenceAt(model, position)?.target;
  return target ? occurrencesOf(model, target) : [];
}

export function definition({ model, document }: Snapshot, { position }: TextDocumentPositionParams): Location | null {
  const target = occurrenceAt(model, position)?.target;
  return target ? { uri: document.uri, range: nameRange(target) } : null;
}

export function references(snapshot: Snapshot, { position, context }: ReferenceParams): Location[] {
  return namesakes(snapshot, position)
    .filter(({ role }) => context.includeDeclaration || role !== 'declaration')
    .map(({ range }) => ({ uri: snapshot.document.uri, range }));
}

export function highlights(snapshot: Snapshot, { position }: TextDocumentPositionParams): DocumentHighlight[] {
  return namesakes(snapshot, position).map(({ range, role }) => ({
    range,
    kind: role === 'declaration' ? DocumentHighlightKind.Write : DocumentHighlightKind.Read,
  }));
}

/** The place or transition that is named at the position, or else declared around it. */
export function nodeAt({ model }: Snapshot, position: Position): string | null {
  const isNode = (node: Declared | undefined): node is Declared => node?.$type === 'Place' || node?.$type === 'Transition';
  const named = occurrenceAt(model, position)?.target;
  if (isNode(named)) return named.name;
  const nearby = declaredIn(model).filter(
    (node) => isNode(node) && nodeRange(node).start.line <= position.line && position.line <= nodeRange(node).end.line,
  );
  return (nearby.findLast((node) => comparePositions(nodeRange(node).start, position) <= 0) ?? nearby.at(0))?.name ?? null;
}

export function locate({ model }: Snapshot, name: string): Range | null {
  const node = symbolsOf(model).get(name);
  return node ? nameRange(node) : null;
}

/** Once for each line and name. */
export function countedNames({ model }: Snapshot, within: Range): { name: string; range: Range }[] {
  const found = occurrencesIn(model).filter(
    ({ target, range }) => (target?.$type === 'Place' || target?.$type === 'Let') && overlap(range, within),
  );
  return [...new Map(found.map(({ name, range }) => [`${range.start.line} ${name}`, { name, range }])).values()];
}
