/** The manual comes with the extension, so its links work offline. */
import { readFileSync } from 'node:fs';
import { commands, Uri, type Diagnostic } from 'vscode';

export async function openTutorial(extension: Uri): Promise<void> {
  await commands.executeCommand('markdown.showPreviewToSide', Uri.joinPath(extension, 'docs', 'tutorial.md'));
}

/** The server links a code to its heading, but VS Code follows such a link only to a line. */
export function linkerToManual(extension: Uri): (diagnostic: Diagnostic) => Diagnostic {
  const page = Uri.joinPath(extension, 'docs', 'diagnostics.md');
  const lines = readFileSync(page.fsPath, 'utf8').split(/\r?\n/);
  return (diagnostic) => {
    if (typeof diagnostic.code !== 'object') return diagnostic;
    const { value } = diagnostic.code;
    diagnostic.code = { value, target: page.with({ fragment: `L${lines.indexOf(`## ${value}`) + 1}` }) };
    return diagnostic;
  };
}
