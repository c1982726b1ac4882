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

/** Everything to say about a net without errors, in the order of the text. Without a report, what its structure alone shows. */
export function findings(net: Net, source: SourceMap, report?: Report): Finding[] {
  if (report?.invalid) return [invalidRun(source, report.invalid)];
  const found = [
    unconnected(net, source),
    ...(report
      ? [deadlock, unboundedPlaces, deadTransitions, timelock, failedChecks, undecided].map((find) => find(net, source, report))
      : []),
  ];
  const sites = { place: source.places, transition: source.transitions, check: source.checks };
  return found
    .flat()
    .filter(({ code, subject }) => !(subject ? sites[subject.kind][subject.index] : source.head).ignored?.includes(code))
    .sort((a, b) => comparePositions(a.range.start, b.range.start));
}
