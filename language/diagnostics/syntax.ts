/** Syntax errors in plain words. */
import type { ILexingError, IToken } from 'chevrotain';
import { nearestName } from '../../engine/net/spelling.js';
import { reservedWords } from '../../engine/net/names.js';
import { errorAt, type Problem } from '../../engine/net/problem.js';
import { pointAt, type Range } from '../../engine/net/source-map.js';
import { clipped } from '../../engine/net/wording.js';
import { declarationWords, endOf, kindOf, placeClauseWords, rangeOf, transitionClauseWords } from '../syntax/words.js';

/** The parser met `tokens[index]`, which is the end of the text if there is none, and could not go on. */
export interface Surprise {
  readonly tokens: readonly IToken[];
  readonly index: number;
  /** The grammar rules it was in, outermost first. Empty between declarations. */
  readonly rules: readonly string[];
  /** The one token that would have fitted, if there was just one. */
  readonly expected?: string;
}

const replacements: ReadonlyMap<string, string> = new Map([
  ['→', '->'],
  ['⟶', '->'],
  ['≤', '<='],
  ['≥', '>='],
  ['≠', '!='],
  ['×', '*'],
  ['−', '-'],
  ['–', '-'],
  ['&&', 'and'],
  ['&', 'and'],
  ['!', 'not '],
  ['#', '//'],
  ['“', '"'],
  ['”', '"'],
]);

export function strayCharacters(text: string, { offset, length, line = 1, column = 1 }: ILexingError): Problem {
  const stray = text.slice(offset, offset + length);
  const start = { line: line - 1, character: column - 1 };
  const range = { start, end: { ...start, character: start.character + length } };
  const newText = replacements.get(stray);
  if (newText)
    return {
      ...errorAt('syntax', range, `Write '${newText.trim()}' instead of '${stray}'.`),
      fixes: [{ title: `Change to '${newText.trim()}'`, edits: [{ range, newText }] }],
    };
  if (stray === ';')
    return {
      ...errorAt('syntax', range, 'Declarations need no semicolon.'),
      fixes: [{ title: 'Remove the semicolon', edits: [{ range, newText: '' }] }],
    };
  const invisible = /^[\p{C}\p{Z}\p{M}]/u.test(stray);
  const shown = invisible
    ? `The character U+${(stray.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, '0')}`
    : `'${clipped(stray.replace(/\p{C}/gu, ''), 12)}'`;
  return errorAt('syntax', range, `${shown} has no meaning here. A name that contains it goes in backticks.`);
}

/** The problem with a quoted name, a string or a comment that has no proper end. */
export function unclosed(token: IToken): Problem | undefined {
  const { image } = token;
  if (image.startsWith('/*') && (image.length < 4 || !image.endsWith('*/'))) {
    const { start } = rangeOf(token);
    return errorAt('syntax', { start, end: { ...start, character: start.character + 2 } }, "This comment is never closed with '*/'.");
  }
  if (image[0] !== '`' && image[0] !== '"') return undefined;
  if (image === '``') return errorAt('syntax', rangeOf(token), 'A name cannot be empty.');
  const isClosed = image.slice(1).replace(/\\./g, '').endsWith(image[0]);
  return isClosed
    ? undefined
    : errorAt('syntax', rangeOf(token), image[0] === '`' ? 'This name lacks its closing backtick.' : 'This text lacks its closing quote.');
}

export function reservedName(token: IToken): Problem {
  const range = rangeOf(token);
  const newText = `\`${token.image}\``;
  return {
    ...errorAt('syntax', range, `'${token.image}' is a reserved word. As a name it goes in backticks.`),
    fixes: [{ title: `Change to ${newText}`, edits: [{ range, newText }] }],
  };
}

export function nestedTooDeeply(token: IToken): Problem {
  return errorAt('syntax', rangeOf(token), "This is nested too deeply (the limit is about 40 levels). Name some of its parts with 'let'.");
}

export function chainedComparison(range: Range): Problem {
  return errorAt('syntax', range, "Comparisons cannot be chained. Join them with 'and'.");
}

const quoted = (token: IToken): string => `'${clipped(token.image, 30)}'`;

/** What has to come next, as a noun phrase. */
function wanted({ rules, expected, tokens, index }: Surprise): string {
  const rule = rules.at(-1);
  if (expected === 'STRING') return 'a text in double quotes';
  if (expected === 'ID')
    return rule === 'Term' || rules.at(-3) === 'Assignment' ? 'a place' : rules.includes('Prefer') ? 'a transition' : 'a name';
  if (expected === ':' && rule === 'Parameter') return "':' and a type, as in 'i: 1..5',";
  if (expected === ':' && rule === 'Field') return "':' and a value";
  if (expected === ':') return "':' and the arcs, as in 't: a -> b',";
  if (expected === '->') return "'->' and the outputs";
  if (expected === '=') return "'=' and a value";
  if (expected && ')]}'.includes(expected))
    return rule === 'Module' ? "a port such as 'in source', or a closing ')'," : `a closing '${expected}'`;
  if (expected) return `'${expected}'`;
  if (rule === 'Side') return "a place, or 'none',";
  if (rule === 'Port') return "'in', 'out', 'inout' or 'const'";
  if (kindOf(tokens[index - 1]) === 'on') return "'rising', 'falling' or 'changing'";
  if (!rules.includes('Expression') && rules.includes('Span')) return 'a type';
  if (rule === 'Clause' && kindOf(tokens[index - 1]) === 'label') return "a text in double quotes, or 'none',";
  return ['check', 'final', 'when', 'always', 'never', 'possibly', 'eventually', 'and', 'or', 'not', 'if', ':'].includes(
    kindOf(tokens[index - 1]),
  )
    ? 'a condition'
    : 'a value';
}

function replacing(token: IToken, newText: string, message: string): Problem {
  const range = rangeOf(token);
  return { ...errorAt('syntax', range, message), fixes: [{ title: `Change to '${newText}'`, edits: [{ range, newText }] }] };
}

/** Mistakes that are common enough to be named. */
function familiar({ tokens, index, rules, expected }: Surprise): Problem | undefined {
  const token = tokens[index];
  const previous = index > 0 ? tokens[index - 1] : undefined;
  const kind = kindOf(token);
  const range = rangeOf(token);
  const owner = kindOf(tokens.slice(Math.max(0, index - 500), index).findLast((earlier) => declarationWords.has(kindOf(earlier))));
  const sameLine = previous?.endLine === token.startLine;
  const inExpression = rules.includes('Expression') || ['check', 'final', 'let', 'const'].includes(owner);
  if (expected === '*') return errorAt('syntax', rangeOf(previous ?? token), 'A weight goes before its place, with a star: 2*p.');
  if (expected === 'ID' && reservedWords.has(token.image) && sameLine && !rules.includes('Term')) return reservedName(token);
  if (expected === '->' && kind === ',') return replacing(token, ' +', "Places on one side are joined with '+'.");
  if (kind === '|' && (inExpression || kindOf(tokens[index + 1]) === '|') && rules.at(-1) !== 'Side')
    return errorAt('syntax', range, "Conditions are joined with 'or'.");
  if (kind === '=' && expected !== '->' && expected !== ':' && (inExpression || owner === 'transition') && expected !== 'ID')
    return replacing(token, '==', "A comparison is written '=='.");
  if (expected === '->' && kind === '-' && sameLine && previous && endOf(previous) === token.startOffset)
    return errorAt('syntax', range, 'A name with a hyphen goes in backticks.');
  if (rules.length > 0) return undefined;
  if (kind === ',' && owner === 'transition') return replacing(token, ' +', "Places on one side are joined with '+'.");
  if (kind === ')' || kind === ']') return errorAt('syntax', range, `This '${kind}' closes nothing.`);
  if (transitionClauseWords.has(kind) || placeClauseWords.has(kind))
    return errorAt('syntax', range, `'${kind}' belongs after a ${transitionClauseWords.has(kind) ? "transition's outputs" : 'place'}.`);
  if (kind !== 'ID') return undefined;
  const clauses = owner === 'transition' ? transitionClauseWords : owner === 'place' ? placeClauseWords : [];
  const meant = nearestName(token.image, [...declarationWords, ...clauses]);
  if (meant && (!sameLine || token.image.length > 3))
    return replacing(token, meant, `${quoted(token)} is not a keyword. Did you mean '${meant}'?`);
  if (sameLine && owner === 'place')
    return errorAt('syntax', range, `Expected ',' before ${quoted(token)}. A name with spaces goes in backticks.`);
  if (sameLine && owner === 'transition')
    return errorAt('syntax', range, `Expected '+' or a clause such as 'when' before ${quoted(token)}.`);
  return undefined;
}

export function unexpected(surprise: Surprise): Problem {
  const { tokens, index, rules } = surprise;
  const token = tokens.at(index);
  const previous = index > 0 ? tokens[index - 1] : undefined;
  const named = token && familiar(surprise);
  if (named) return named;
  if (token && rules.length === 0) {
    const startsLine = previous?.endLine !== token.startLine;
    return errorAt(
      'syntax',
      rangeOf(token),
      startsLine
        ? `A declaration starts with a word such as 'place', 'transition' or 'check', not with ${quoted(token)}.`
        : `${quoted(token)} does not belong here.`,
    );
  }
  if (!previous) return errorAt('syntax', token ? rangeOf(token) : pointAt({ line: 0, character: 0 }), `Expected ${wanted(surprise)}.`);
  const message = `Expected ${wanted(surprise)} after ${quoted(previous)}`;
  // What is missing at the end of a line is shown there, not on whatever comes next.
  return !token || token.startLine !== previous.endLine
    ? errorAt('syntax', rangeOf(previous), `${message}.`)
    : errorAt('syntax', rangeOf(token), `${message}, not ${quoted(token)}.`);
}
