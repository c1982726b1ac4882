import { CodeActionKind, type CodeAction, type CodeActionParams } from 'vscode-languageserver';
import { overlap } from '../../engine/net/source-map.js';
import type { Snapshot } from '../snapshot.js';
import { toDiagnostic } from './diagnostics.js';

export function codeActions({ document: { uri }, findings }: Snapshot, { range }: CodeActionParams): CodeAction[] {
  return findings.filter((finding) => overlap(finding.range, range)).slice(0, 20).flatMap((finding) => {
    const common = { kind: CodeActionKind.QuickFix, diagnostics: [toDiagnostic(uri, finding)] };
    // Declaring a real deadlock final is possible, but rarely what is wanted.
    const isPreferred = (index: number): boolean => index === 0 && finding.severity !== 'warning';
    return (finding.fixes ?? []).map(({ title, edits }, index): CodeAction => ({ ...common, title, isPreferred: isPreferred(index), edit: { changes: { [uri]: [...edits] } } }));
  });
}
