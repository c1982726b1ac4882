import type { TextDocument } from 'vscode-languageserver-textdocument';
import type { Report } from '../engine/analysis/report.js';
import type { Net } from '../engine/net/net.js';
import { findings } from '../language/diagnostics/findings.js';
import { lowerModel } from '../language/lowering/lower.js';
import { parseModel } from '../language/services.js';
import type { Snapshot } from './snapshot.js';

/** One open file. Its text is read when someone asks about it, so an answer is never stale and a burst of edits is read once. */
export class OpenNet {
  /** The latest net that the text stood for. Edits that leave it the same keep this object, and its report. */
  net?: Net;
  revision: number = 0;
  private fingerprint: string = '';
  private report?: Report;
  private read?: { readonly version: number; readonly snapshot: Omit<Snapshot, 'findings'> };
  private latest?: Snapshot;

  constructor(readonly document: TextDocument) {}

  get snapshot(): Snapshot {
    if (this.read?.version !== this.document.version) this.readText();
    const snapshot = this.read?.snapshot as Omit<Snapshot, 'findings'>;
    const { net, source, errors } = snapshot;
    return (this.latest ??= net
      ? { ...snapshot, report: this.report, findings: findings(net, source, this.report) }
      : { ...snapshot, findings: errors });
  }

  /** A report on a net that the text no longer stands for is dropped. */
  accept(net: Net, report: Report | undefined): void {
    if (net === this.net) [this.report, this.latest] = [report, undefined];
  }

  private readText(): void {
    const model = parseModel(this.document.getText());
    const lowered = lowerModel(model);
    const fingerprint = lowered.net ? JSON.stringify(lowered.net) : this.fingerprint;
    if (fingerprint !== this.fingerprint)
      [this.net, this.fingerprint, this.report, this.revision] = [lowered.net, fingerprint, undefined, this.revision + 1];
    this.read = { version: this.document.version, snapshot: { ...lowered, net: lowered.net && this.net, model, document: this.document } };
    this.latest = undefined;
  }
}
