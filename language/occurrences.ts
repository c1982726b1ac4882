/** Every place in the text where a name stands, for navigation, renaming and colouring. */
import { isAstNode, isReference, type AstNode } from 'langium';
import { derived } from '../engine/net/net.js';
import { comparePositions, type Position, type Range } from '../engine/net/source-map.js';
import { isCall, type Model } from './generated/ast.js';
import { declaredIn, symbolsOf, type Declared } from './scope.js';
import { nameRange } from './syntax/ranges.js';

export interface Occurrence {
  readonly name: string;
  readonly range: Range;
  /** Missing for a built-in or an unknown name. */
  readonly target?: Declared;
  readonly role: 'declaration' | 'use' | 'call';
}

/** In the order of the text. */
export const occurrencesIn: (model: Model) => readonly Occurrence[] = derived((model) => {
  const found = declaredIn(model).map((target): Occurrence => ({
    name: target.name,
    range: nameRange(target),
    target,
    role: 'declaration',
  }));
  // A stack instead of Langium's streams, which are several times slower.
  const stack: AstNode[] = [model];
  for (let node = stack.pop(); node; node = stack.pop()) {
    if (isCall(node) && node.callee) found.push({ name: node.callee, range: nameRange(node, 'callee'), role: 'call' });
    for (const [key, value] of Object.entries(node) as [string, unknown][]) {
      if (key.startsWith('$')) continue;
      for (const part of Array.isArray(value) ? (value as unknown[]) : [value]) {
        if (isAstNode(part)) stack.push(part);
        else if (isReference(part) && part.$refNode)
          found.push({ name: part.$refText, range: part.$refNode.range, target: symbolsOf(model).get(part.$refText), role: 'use' });
      }
    }
  }
  return found.sort((a, b) => comparePositions(a.range.start, b.range.start));
});

export function occurrenceAt(model: Model, position: Position): Occurrence | undefined {
  return occurrencesIn(model).find(
    ({ range }) => comparePositions(range.start, position) <= 0 && comparePositions(position, range.end) <= 0,
  );
}

export function occurrencesOf(model: Model, target: Declared): Occurrence[] {
  return occurrencesIn(model).filter((occurrence) => occurrence.target === target);
}
