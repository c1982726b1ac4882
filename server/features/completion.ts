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
import { alike, formatSort } from '../../engine/net/sort.js';
import { builtins, keywordSummaries } from '../../language/builtins.js';
import type { Named } from '../../language/generated/ast.js';
import { kindName } from '../../language/scope.js';
import { documentationOf } from '../../language/syntax/comments.js';
import { syntaxOf } from '../../language/syntax/parser.js';
import { textOf } from '../../language/syntax/text.js';
import { awaitsOperand, countBefore, endOf, kindOf } from '../../language/syntax/words.js';
import type { Snapshot } from '../snapshot.js';
import { keywordOffer, memberOffer, operandOffer } from './offers.js';
import { pathBefore, surroundings } from './surroundings.js';

/** Beyond this the list is narrowed by what has been typed, and asked for again with each letter. */
const mostNames = 500;

const itemKinds: Readonly<Record<Named['$type'], CompletionItemKind>> = {
  Place: CompletionItemKind.Variable,
  Transition: CompletionItemKind.Function,
  Constant: CompletionItemKind.Constant,
  Let: CompletionItemKind.Property,
  TypeName: CompletionItemKind.Struct,
  EnumValue: CompletionItemKind.EnumMember,
  Variable: CompletionItemKind.Variable,
  Input: CompletionItemKind.Event,
  Module: CompletionItemKind.Module,
  Port: CompletionItemKind.Interface,
  Instance: CompletionItemKind.Class,
  Parameter: CompletionItemKind.TypeParameter,
};

const countsAs = (node: Named): Named['$type'] => (node.$type !== 'Port' ? node.$type : node.direction === 'const' ? 'Constant' : 'Place');

export function completions(snapshot: Snapshot, { position }: CompletionParams): CompletionList {
  const { model, document } = snapshot;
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
  const around = surroundings(snapshot, end);
  const offer =
    kindOf(previous) === '.'
      ? memberOffer(snapshot, around, pathBefore(tokens, end - 1))
      : awaitsOperand(previous)
        ? operandOffer(snapshot, around, kindOf(previous))
        : keywordOffer(around);
  const { expected, suffix = '' } = offer;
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

  const symbols = around.names;
  const typed = unquoteName(word?.image.slice(0, offset - word.startOffset) ?? '').toLowerCase();
  const isExpected = (node: Named): boolean => {
    const sort = node.$type === 'Parameter' || node.$type === 'Variable' ? snapshot.sortOf(node) : undefined;
    return node.$type === 'EnumValue'
      ? expected?.kind === 'enum' && expected.values.includes(node.name)
      : Boolean(sort && expected && alike(sort, expected));
  };
  const fitting =
    offer.members ??
    [...symbols.values()].filter(
      (node) => offer.names?.includes(countsAs(node)) && (node.$type !== 'EnumValue' || !expected || isExpected(node)),
    );
  const isIncomplete = fitting.length > mostNames;
  const names = isIncomplete ? fitting.filter(({ name }) => name.toLowerCase().includes(typed)).slice(0, mostNames) : fitting;
  return {
    isIncomplete,
    items: [
      ...names.map((node) =>
        item(
          node.name,
          quoteName(node.name) + suffix,
          (expected ? isExpected(node) : countsAs(node) === 'Place' || node.$type === 'Parameter') ? 0 : 1,
          {
            kind: itemKinds[node.$type],
            detail: node.$type === 'Port' || node.$type === 'Parameter' ? textOf(node) : kindName(node).replace(/^an? |`/g, ''),
            documentation: documentationOf(node),
            filterText: isQuoted ? `\`${node.name}` : node.name,
          },
        ),
      ),
      ...(offer.fields ?? []).map(([name, sort]) =>
        item(name, quoteName(name) + suffix, 0, { kind: CompletionItemKind.Field, detail: formatSort(sort) }),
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
