/** Completion goes by the tokens before the cursor, so it does not care whether the text parses. */
import type { IToken } from 'chevrotain';
import {
  CompletionItemKind,
  InsertTextFormat,
  type CompletionItem,
  type CompletionList,
  type CompletionParams,
} from 'vscode-languageserver';
import { quoteName, unquoteName } from '../../engine/net/names.js';
import { builtins, keywordSummaries, type Builtin } from '../../language/builtins.js';
import type { Named } from '../../language/generated/ast.js';
import { kindName, symbolsOf } from '../../language/scope.js';
import { documentationOf } from '../../language/syntax/comments.js';
import { syntaxOf } from '../../language/syntax/parser.js';
import {
  awaitsOperand,
  countBefore,
  declarationWords,
  endOf,
  kindOf,
  placeClauseWords,
  timeClauseWords,
  transitionClauseWords,
} from '../../language/syntax/words.js';
import type { Snapshot } from '../snapshot.js';

/** Beyond this the list is narrowed by what has been typed, and asked for again with each letter. */
const mostNames = 500;

interface Offer {
  readonly names?: readonly Named['$type'][];
  readonly builtins?: readonly Builtin['role'][];
  readonly keywords?: readonly string[];
}

/** The declaration and the clause that the cursor is in, and the call, if it is inside brackets. */
interface Surroundings {
  readonly owner: string;
  readonly part: string;
  readonly bracket?: string;
  readonly seen: ReadonlySet<string>;
}

function surroundings(tokens: readonly IToken[], end: number): Surroundings {
  const seen = new Set<string>();
  let part: string | undefined;
  let bracket: string | undefined;
  let depth = 0;
  for (let index = end - 1; index >= 0; index--) {
    const kind = kindOf(tokens[index]);
    seen.add(kind);
    if (declarationWords.has(kind)) return { owner: kind, part: part ?? kind, bracket, seen };
    if (transitionClauseWords.has(kind) || placeClauseWords.has(kind)) part ??= kind;
    else if (kind === ')') depth++;
    else if (kind === '(' && depth > 0) depth--;
    else if (kind === '(' && part === undefined) bracket ??= kindOf(tokens[index - 1]) === 'ID' ? tokens[index - 1].image : '';
  }
  return { owner: '', part: '', seen };
}

function operandOffer({ owner, part, bracket, seen }: Surroundings, previous: string): Offer {
  if (
    ['net', 'const', 'let', 'place', 'transition', 'id'].includes(previous) ||
    (owner === 'place' && previous === ',' && bracket === undefined)
  )
    return {};
  if (owner === 'place' && previous === ':') return { keywords: ['real'] };
  if (previous === 'label') return { keywords: ['none'] };
  if (owner === 'prefer' || ['enabled', 'live', 'throughput', 'running'].includes(bracket ?? '')) return { names: ['Transition'] };
  if (
    bracket === 'bounded' ||
    previous === 'all' ||
    part === 'reset' ||
    (part === 'set' && bracket === undefined && (previous === 'set' || previous === ','))
  )
    return { names: ['Place'] };
  const isArcs = ['transition', 'read', 'inhibit'].includes(part);
  if (bracket === 'marking' || (isArcs && bracket === undefined)) {
    return {
      names: ['Place', 'Constant'],
      keywords: [
        ...([':', '->', '|'].includes(previous) ? ['none'] : []),
        ...(part === 'transition' && !seen.has('->') && previous !== '*' ? ['all'] : []),
      ],
    };
  }
  if (isArcs || owner === 'place' || owner === 'const' || part === 'priority' || timeClauseWords.includes(part))
    return { names: ['Constant'], builtins: previous === 'delay' ? ['function', 'delay'] : ['function'], keywords: ['if'] };
  return {
    names: ['Place', 'Constant', 'Let'],
    builtins:
      owner === 'check'
        ? ['function', 'condition', 'temporal', 'net']
        : owner === 'transition'
          ? part === 'rate'
            ? ['function', 'rate']
            : ['function']
          : ['function', 'condition'],
    keywords: [...(owner === 'check' ? ['always', 'never', 'possibly', 'eventually'] : []), 'not', 'if', 'true', 'false'],
  };
}

function keywordOffer({ owner, part, bracket, seen }: Surroundings): Offer {
  const inExpression = ['check', 'final', 'let', 'when'].includes(part);
  const logical = [...(inExpression ? ['and', 'or'] : []), ...(seen.has('if') ? ['then', 'else'] : [])];
  if (bracket !== undefined) return { keywords: logical };
  if (owner === 'prefer' && !seen.has('over')) return { keywords: ['over'] };
  const clauses = owner === 'transition' && seen.has('->') ? transitionClauseWords : owner === 'place' ? placeClauseWords : [];
  return { keywords: [...declarationWords, ...clauses, ...logical] };
}

const itemKinds: Readonly<Record<Named['$type'], CompletionItemKind>> = {
  Place: CompletionItemKind.Variable,
  Transition: CompletionItemKind.Function,
  Constant: CompletionItemKind.Constant,
  Let: CompletionItemKind.Property,
};

export function completions({ model, document }: Snapshot, { position }: CompletionParams): CompletionList {
  const { tokens, comments } = syntaxOf(model);
  const offset = document.offsetAt(position);
  const comment = comments[countBefore(comments, offset) - 1] as IToken | undefined;
  const before = countBefore(tokens, offset);
  const last = tokens[before - 1] as IToken | undefined;
  const touching = last && offset <= endOf(last) ? last : undefined;
  const inComment = comment && (offset < endOf(comment) || (offset === endOf(comment) && !comment.image.endsWith('*/')));
  if (inComment || kindOf(touching) === 'STRING' || kindOf(touching) === 'NUMBER') return { isIncomplete: false, items: [] };

  const word = touching && /^[\p{L}_`]/u.test(touching.image) ? touching : undefined;
  const end = word ? before - 1 : before;
  const previous = tokens[end - 1] as IToken | undefined;
  const offer = awaitsOperand(previous)
    ? operandOffer(surroundings(tokens, end), kindOf(previous))
    : keywordOffer(surroundings(tokens, end));
  const isQuoted = word?.image.startsWith('`') ?? false;
  const range = {
    start: document.positionAt(word?.startOffset ?? offset),
    end: isQuoted && word?.image.endsWith('`') ? document.positionAt(endOf(word)) : position,
  };
  const item = (label: string, newText: string, group: number, rest: Partial<CompletionItem>): CompletionItem => ({
    label,
    sortText: `${group}${label}`,
    textEdit: { range, newText },
    ...rest,
  });

  const symbols = symbolsOf(model);
  const typed = unquoteName(word?.image.slice(0, offset - word.startOffset) ?? '').toLowerCase();
  const fitting = [...symbols.values()].filter(({ $type }) => offer.names?.includes($type));
  const isIncomplete = fitting.length > mostNames;
  const names = isIncomplete ? fitting.filter(({ name }) => name.toLowerCase().includes(typed)).slice(0, mostNames) : fitting;
  return {
    isIncomplete,
    items: [
      ...names.map((node) =>
        item(node.name, quoteName(node.name), node.$type === 'Place' ? 0 : 1, {
          kind: itemKinds[node.$type],
          detail: kindName(node).replaceAll('`', ''),
          documentation: documentationOf(node),
          filterText: isQuoted ? `\`${node.name}` : node.name,
        }),
      ),
      ...(offer.keywords ?? []).map((keyword) =>
        item(keyword, keyword, 2, { kind: CompletionItemKind.Keyword, documentation: keywordSummaries.get(keyword) }),
      ),
      ...[...builtins]
        .filter(([, { role }]) => offer.builtins?.includes(role))
        .map(([name, { signature, summary }]) =>
          item(name, signature.includes('(') ? `${name}($0)` : symbols.has(name) ? `${name}()` : name, 3, {
            kind: CompletionItemKind.Method,
            detail: signature,
            documentation: summary,
            insertTextFormat: InsertTextFormat.Snippet,
          }),
        ),
    ],
  };
}
