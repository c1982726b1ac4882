import type { Report, Witness } from '../../engine/analysis/report.js';
import { movesByName } from '../../engine/net/moves.js';
import { markingFrom } from '../../engine/net/names.js';
import type { Net } from '../../engine/net/net.js';
import type { Fix, Remark } from '../../engine/net/problem.js';
import { pointAt, type SourceMap } from '../../engine/net/source-map.js';
import { formatMarking } from '../../engine/net/wording.js';
import { explainTransition } from '../../engine/semantics/explain.js';
import { afterTrace, shortMarking, type Finding } from './finding.js';

const mostRemarks = 20;

/** What each transition lacks. Those that hold some of their inputs come first: they are the ones that wait. */
function blocked(net: Net, source: SourceMap, witness: Witness): Remark[] {
  const marking = markingFrom(net, witness.marking);
  const waits = net.transitions.map(({ inputs }) => inputs.some((arcs) => arcs.some(({ place }) => marking[place] > 0)));
  return net.transitions
    .map((_, transition) => transition)
    .sort((a, b) => Number(waits[b]) - Number(waits[a]))
    .slice(0, mostRemarks)
    .map((transition) => ({ range: source.transitions[transition].name, message: explainTransition(net, marking, transition) ?? '' }));
}

function declareFinal({ end }: SourceMap, witness: Witness): Fix[] {
  if (!end) return [];
  const newText = `${end.character > 0 ? '\n' : ''}\nfinal marking(${formatMarking(witness.marking)})\n`;
  return [{ title: 'Declare this end as final', edits: [{ range: pointAt(end), newText }] }];
}

/** Whether the deadlock that was found only looks like an end that nobody declared. */
export function isProbableEnd({ faults }: Report): boolean {
  return faults !== undefined && faults.realDeadlock.value !== true;
}

export function deadlock(net: Net, source: SourceMap, report: Report): Finding[] {
  const verdict = report.properties.deadlock;
  if (!verdict?.value || !verdict.witness || net.transitions.length === 0) return [];
  const { witness } = verdict;
  const last = movesByName(net).get(witness.trace.at(-1) ?? '')?.transition;
  const common = {
    code: 'deadlock' as const,
    range: (last === undefined ? source.head : source.transitions[last]).name,
    subject: last === undefined ? undefined : { kind: 'transition' as const, index: last },
    witness,
    fixes: declareFinal(source, witness),
  };
  const tokens = witness.marking.length === 0 ? 'no tokens' : shortMarking(witness);
  if (isProbableEnd(report))
    return [
      {
        ...common,
        severity: 'info',
        message: `The net stops ${afterTrace(witness)}, with ${tokens}. If that is its end, declare it as final.`,
      },
    ];
  return [
    {
      ...common,
      severity: 'warning',
      message: `Deadlock ${afterTrace(witness)}: stuck with ${tokens}.`,
      related: blocked(net, source, witness),
    },
  ];
}
