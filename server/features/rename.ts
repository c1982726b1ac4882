import {
  LSPErrorCodes,
  ResponseError,
  type RenameParams,
  type TextDocumentPositionParams,
  type WorkspaceEdit,
} from 'vscode-languageserver';
import { quoteName, unquoteName } from '../../engine/net/names.js';
import type { Position, Range } from '../../engine/net/source-map.js';
import { builtins } from '../../language/builtins.js';
import { occurrenceAt, occurrencesIn, occurrencesOf } from '../../language/occurrences.js';
import { declaredIn, kindName, type Declared } from '../../language/scope.js';
import { syntaxOf } from '../../language/syntax/parser.js';
import { nameRange } from '../../language/syntax/ranges.js';
import type { Snapshot } from '../snapshot.js';

function refuse(message: string): never {
  throw new ResponseError(LSPErrorCodes.RequestFailed, message);
}

function renamable({ model }: Snapshot, position: Position): { range: Range; target: Declared } {
  const found = occurrenceAt(model, position);
  if (!found?.target) return refuse('Only a name that this file declares can be renamed.');
  if (syntaxOf(model).skippedNames.has(found.name))
    refuse(`${quoteName(found.name)} occurs after a syntax error, where it would be missed. Mend that first.`);
  return { range: found.range, target: found.target };
}

export function prepareRename(snapshot: Snapshot, { position }: TextDocumentPositionParams): { range: Range; placeholder: string } {
  const { range, target } = renamable(snapshot, position);
  return { range, placeholder: target.name };
}

/** The new name may be given with or without backticks. It gets them where it needs them. */
export function rename(snapshot: Snapshot, { position, newName }: RenameParams): WorkspaceEdit {
  const { model, document } = snapshot;
  const { target } = renamable(snapshot, position);
  const name = /^`.*`$/.test(newName.trim()) ? unquoteName(newName.trim()) : newName.trim().normalize('NFC');
  if (name === '' || /[\r\n]/.test(name)) refuse('A name needs at least one character, and stays on one line.');
  const rival = declaredIn(model).find((node) => node.name === name && node !== target);
  if (rival) refuse(`${quoteName(name)} is already the name of a ${kindName(rival)}, on line ${nameRange(rival).start.line + 1}.`);
  const hidden =
    target.$type !== 'Check' &&
    builtins.has(name) &&
    occurrencesIn(model).find((use) => use.name === name && use.role === 'use' && !use.target);
  if (hidden) refuse(`That would hide the built-in ${name}, which line ${hidden.range.start.line + 1} uses.`);
  return { changes: { [document.uri]: occurrencesOf(model, target).map(({ range }) => ({ range, newText: quoteName(name) })) } };
}
