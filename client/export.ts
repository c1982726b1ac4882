import { ProgressLocation, window, workspace, type TextDocument } from 'vscode';
import type { PictureFormat } from '../engine/drawing/formats.js';
import type { NamedMarking } from '../engine/net/names.js';
import type { PictureParams } from '../server/protocol.js';
import { baseName, keyOf, sibling } from './documents.js';
import type { Server } from './server.js';

const choices: readonly { readonly label: string; readonly description: string; readonly format: PictureFormat }[] = [
  { label: 'SVG', description: 'for the web and for slides', format: 'svg' },
  { label: 'PNG', description: 'an image at twice the size', format: 'png' },
  { label: 'PDF', description: 'for papers', format: 'pdf' },
  { label: 'DOT', description: 'for Graphviz', format: 'dot' },
  { label: 'Mermaid', description: 'for Markdown', format: 'mmd' },
];

/** Saves the whole of what the preview shows, with the tokens of the debug session if there is one. */
export async function exportPicture(
  server: Server,
  document: TextDocument,
  view: Omit<PictureParams, 'uri'>,
  marking?: NamedMarking,
): Promise<void> {
  const uri = keyOf(document);
  const error = (await server.ask('petrichor/status', { uri }))?.error;
  if (error) throw new Error(`${baseName(document)} has an error on line ${error.range.start.line + 1}: ${error.message}`);
  const choice = await window.showQuickPick(choices, { title: 'Export the picture as' });
  const target =
    choice &&
    (await window.showSaveDialog({ defaultUri: sibling(document, `.${choice.format}`), filters: { [choice.label]: [choice.format] } }));
  if (!choice || !target) return;
  if (target.toString() === uri) throw new Error('That is the net itself, so it is not overwritten.');
  const result = await window.withProgress(
    { location: ProgressLocation.Notification, title: 'Drawing the net', cancellable: true },
    (_, token) => server.ask('petrichor/export', { uri, ...view, format: choice.format, marking }, token),
  );
  if (!result) return;
  if ('failure' in result) throw new Error(result.failure);
  await workspace.fs.writeFile(target, Buffer.from(result.base64, 'base64'));
  window.setStatusBarMessage(`Saved ${workspace.asRelativePath(target)}`, 5000);
}
