/** The keywords by role, and what tokens say about the ones beside them. */
import type { IToken } from 'chevrotain';
import type { Range } from '../../engine/net/source-map.js';

export const declarationWords: ReadonlySet<string> = new Set(['net', 'const', 'let', 'place', 'transition', 'prefer', 'final', 'check']);
export const timeClauseWords: readonly string[] = ['after', 'deadline', 'delay', 'duration'];
export const transitionClauseWords: ReadonlySet<string> = new Set([
  ...['read', 'inhibit', 'reset', 'set', 'when', 'priority', 'label', 'id'],
  ...timeClauseWords,
  ...['rate', 'immediate', 'weight'],
]);
export const placeClauseWords: ReadonlySet<string> = new Set(['capacity', 'quantum', 'id']);

const operandEnds: ReadonlySet<string> = new Set(['ID', 'NUMBER', 'STRING', ')', 'none', 'true', 'false', 'immediate']);

/** A keyword's or sign's own text, or `ID`, `NUMBER`, `STRING`, `EOF`. */
export const kindOf = (token: IToken | undefined): string => token?.tokenType.name ?? 'EOF';

/** Whether a name or value has to follow this token. Nothing has to at the start of a file. */
export function awaitsOperand(previous: IToken | undefined): boolean {
  return previous !== undefined && !operandEnds.has(kindOf(previous));
}

export const endOf = (token: IToken): number => token.startOffset + token.image.length;

export function rangeOf(token: IToken): Range {
  return {
    start: { line: (token.startLine ?? 1) - 1, character: (token.startColumn ?? 1) - 1 },
    end: { line: (token.endLine ?? 1) - 1, character: token.endColumn ?? 0 },
  };
}

/** How many of the tokens start before the offset. */
export function countBefore(tokens: readonly IToken[], offset: number): number {
  let low = 0;
  let high = tokens.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (tokens[middle].startOffset < offset) low = middle + 1;
    else high = middle;
  }
  return low;
}
