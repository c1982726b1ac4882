/** The manual comes with the extension, so its links work offline. */
import { commands, Uri, type Diagnostic } from 'vscode';

export const manualCommand = 'petrichor.openManual';

/** At a diagnostic's entry, or else at the tutorial. */
export async function openManual(extension: Uri, code?: string): Promise<void> {
  const page = Uri.joinPath(extension, 'docs', code === undefined ? 'tutorial.md' : 'diagnostics.md');
  await commands.executeCommand('markdown.showPreviewToSide', page.with({ fragment: code }));
}

/** The server links to the file, which VS Code would open as source and at its top. */
export function linkedToManual(diagnostic: Diagnostic): Diagnostic {
  if (typeof diagnostic.code !== 'object') return diagnostic;
  const { value } = diagnostic.code;
  diagnostic.code = { value, target: Uri.from({ scheme: 'command', path: manualCommand, query: JSON.stringify([value]) }) };
  return diagnostic;
}
