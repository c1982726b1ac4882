import { Range, Uri, ViewColumn, window, workspace, type TextDocument } from 'vscode';
import type { Range as PlainRange } from '../engine/net/source-map.js';
import { writeWhole as writeFileWhole } from '../library/files.js';

export const keyOf = (document: TextDocument): string => document.uri.toString();

/** The net with that address, or else the one in the active editor. */
export async function findDocument(uri?: Uri | string): Promise<TextDocument | undefined> {
  const given = typeof uri === 'string' ? Uri.parse(uri) : uri;
  const document =
    given instanceof Uri && given.scheme !== 'webview-panel' ? await workspace.openTextDocument(given) : window.activeTextEditor?.document;
  return document?.languageId === 'petri' ? document : undefined;
}

/** How a launch configuration names a document: by its path, or by its address if it is no file. */
export const programOf = ({ uri }: TextDocument): string => (uri.scheme === 'file' ? uri.fsPath : uri.toString());

export const uriOfProgram = (program: string): Uri => (/^[a-z][\w+.-]+:/i.test(program) ? Uri.parse(program) : Uri.file(program));

export function openDocumentAt(uri: Uri): TextDocument | undefined {
  return workspace.textDocuments.find((document) => keyOf(document) === uri.toString());
}

export function baseName({ uri }: TextDocument): string {
  return uri.path.slice(uri.path.lastIndexOf('/') + 1);
}

/** A file beside the document, as a suggestion for a dialog. */
export function sibling(document: TextDocument, ending: string): Uri | undefined {
  const folder = document.isUntitled ? workspace.workspaceFolders?.[0]?.uri : Uri.joinPath(document.uri, '..');
  return folder && Uri.joinPath(folder, baseName(document).replace(/\.petri$/, '') + ending);
}

export function columnBeside(document: TextDocument): ViewColumn {
  const column = window.visibleTextEditors.find((editor) => editor.document === document)?.viewColumn;
  return column === undefined ? ViewColumn.Beside : column + 1;
}

/** Shows the range in the editor that has the document, or else in the first column. */
export async function reveal(document: TextDocument, { start, end }: PlainRange, preserveFocus: boolean): Promise<void> {
  const viewColumn = window.visibleTextEditors.find((editor) => editor.document === document)?.viewColumn ?? ViewColumn.One;
  await window.showTextDocument(document, {
    viewColumn,
    preserveFocus,
    selection: new Range(start.line, start.character, end.line, end.character),
  });
}

/** A file on disk is replaced in one step. */
export async function writeWhole(target: Uri, content: Buffer): Promise<void> {
  await (target.scheme === 'file' ? writeFileWhole(target.fsPath, content) : workspace.fs.writeFile(target, content));
}
