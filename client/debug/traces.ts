import { window, workspace, type TextDocument } from 'vscode';
import { decodeTrace } from '../../library/traces.js';
import { keyOf, sibling } from '../documents.js';
import type { Sessions } from './sessions.js';

const filters = { 'Petri net trace': ['json'] };

export async function saveTrace(sessions: Sessions, document: TextDocument): Promise<void> {
  const session = sessions.of(document);
  if (!session) throw new Error('There is no run to save. Press F5 and take some steps first.');
  const { text } = await session.ask('petrichor/traceFile', {});
  const target = await window.showSaveDialog({ defaultUri: sibling(document, '.trace.json'), filters });
  if (target?.toString() === keyOf(document)) throw new Error('That is the net itself, so it is not overwritten.');
  if (target) await workspace.fs.writeFile(target, Buffer.from(text));
}

export async function loadTrace(sessions: Sessions, document: TextDocument): Promise<void> {
  const [file] = (await window.showOpenDialog({ defaultUri: sibling(document, '.trace.json'), filters, openLabel: 'Replay' })) ?? [];
  if (!file) return;
  const { trace, seed, set, case: id } = await decodeTrace(await workspace.fs.readFile(file), workspace.asRelativePath(file));
  await sessions.start(document, { trace, seed, case: id, set: Object.fromEntries(set), stopAfterTrace: true });
}
