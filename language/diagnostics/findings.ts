import type { Report, Request } from '../../engine/analysis/report.js';
import type { Net } from '../../engine/net/net.js';
import { comparePositions, type SourceMap } from '../../engine/net/source-map.js';
import { failedChecks } from './check-failed.js';
import { deadTransitions } from './dead-transition.js';
import { deadlock } from './deadlock.js';
import type { Finding } from './finding.js';
import { invalidRun } from './invalid-value.js';
import { timelock } from './timelock.js';
import { unboundedPlaces } from './unbounded-place.js';
import { unconnected } from './unconnected.js';
import { undecided } from './undecided.js';

/** What `findings` needs to know of a net. */
export const diagnosticRequest: Request = { properties: ['deadlock'], checks: true, faults: true };

/** A report, and the net that it is about: the declared one as analysis sees it. */
export interface Analysed {
  readonly net: Net;
  readonly report: Report;
}

/** Everything to say about a net without errors, in the order of the text. Without an analysis, what its structure alone shows. */
export function findings(declared: Net, source: SourceMap, analysed?: Analysed): Finding[] {
  if (analysed?.report.invalid) return [invalidRun(source, analysed.report.invalid)];
  const finders = [deadlock, unboundedPlaces, deadTransitions, timelock, failedChecks, undecided];
  const found = [unconnected(declared, source), ...(analysed ? finders.map((find) => find(analysed.net, source, analysed.report)) : [])];
  const sites = { place: source.places, transition: source.transitions, check: source.checks };
  return found
    .flat()
    .flatMap((finding) => {
      const { code, subject, related = [] } = finding;
      const { ignored, imported } = subject ? sites[subject.kind][subject.index] : source.head;
      const inModule = imported && { file: imported.file, range: imported.name, message: 'In the module' };
      return ignored?.includes(code) ? [] : [inModule ? { ...finding, related: [inModule, ...related] } : finding];
    })
    .sort((a, b) => comparePositions(a.range.start, b.range.start));
}
