/** Ways to get a first net. Both open an unsaved copy, which the user is free to change. */
import { FileType, Uri, ViewColumn, window, workspace } from 'vscode';

async function readExample(extension: Uri, name: string): Promise<string> {
  return Buffer.from(await workspace.fs.readFile(Uri.joinPath(extension, 'examples', name))).toString();
}

async function open(content: string): Promise<void> {
  await window.showTextDocument(await workspace.openTextDocument({ language: 'petri', content }), ViewColumn.One);
}

export async function newNet(extension: Uri): Promise<void> {
  await open(await readExample(extension, 'mutex.petri'));
}

export async function openExample(extension: Uri): Promise<void> {
  const entries = await workspace.fs.readDirectory(Uri.joinPath(extension, 'examples'));
  const items = await Promise.all(
    entries
      .filter(([name, type]) => type === FileType.File && name.endsWith('.petri'))
      .map(async ([name]) => {
        const content = await readExample(extension, name);
        return { label: name.replace(/\.petri$/, ''), detail: /^\/\/ (.*)/.exec(content)?.[1], content };
      }),
  );
  const chosen = await window.showQuickPick(items, { title: 'Open an example', matchOnDetail: true });
  if (chosen) await open(chosen.content);
}
