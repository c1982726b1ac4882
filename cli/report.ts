/** The report of `analyze`, for a person. */
import type { Property, Report, Verdict } from '../engine/analysis/report.js';
import type { Claim } from '../engine/net/formula.js';
import type { Net } from '../engine/net/net.js';
import { clipped, counted } from '../engine/net/wording.js';
import { describeEvidence } from '../language/diagnostics/check-failed.js';
import { harmless, type Colours } from './terminal.js';

const titles: Readonly<Record<Property, string>> = {
  deadlock: 'can deadlock',
  bounded: 'bounded',
  safe: 'safe',
  quasiLive: 'every transition can fire',
  live: 'live',
  reversible: 'reversible',
  stableMarking: 'some place never changes',
  states: 'markings',
  edges: 'edges',
  maxTokensInPlace: 'most tokens in a place',
  maxTokensPerMarking: 'most tokens in a marking',
};

interface Row {
  readonly title: string;
  readonly verdict: Verdict<boolean | string>;
  readonly words: readonly [yes: string, no: string];
  /** The answer that is bad news, if one is. */
  readonly bad?: boolean;
  readonly claim?: Claim;
}

function answer({ verdict: { value }, words }: Row): string {
  if (value === null) return 'unknown';
  return typeof value === 'boolean' ? words[value ? 0 : 1] : value.replace(/\B(?=(\d{3})+$)/g, ',');
}

export function reportText(name: string, net: Net, report: Report, colours: Colours): string {
  const badNews: Partial<Record<Property, boolean>> = { deadlock: true, bounded: false, quasiLive: false };
  const properties = (Object.entries(report.properties) as [Property, Verdict<boolean | string>][])
    .map(([key, verdict]): Row => ({ title: titles[key], verdict, words: ['yes', 'no'], bad: badNews[key], claim: key === 'reversible' ? { kind: key } : undefined }));
  const checks = report.checks.map((verdict, index): Row =>
    ({ title: harmless(clipped(net.checks[index].name, 48)), verdict, words: ['holds', 'fails'], bad: false, claim: net.checks[index].claim }));
  const rows = [...properties, ...checks];
  const titleWidth = rows.reduce((most, { title }) => Math.max(most, title.length), 0), answerWidth = rows.reduce((most, row) => Math.max(most, Math.min(16, answer(row).length)), 0);
  const lines = (row: Row): string[] => {
    const { title, verdict, bad, claim } = row;
    const paint = verdict.value === null ? colours.yellow : bad === undefined ? colours.bold : verdict.value === bad ? colours.red : colours.green;
    const evidence = verdict.value === null ? undefined : describeEvidence(verdict, claim);
    return [
      `  ${title.padEnd(titleWidth)}  ${paint(answer(row).padEnd(answerWidth))}  ${colours.dim(harmless(verdict.value === null ? verdict.reason : verdict.method))}`,
      ...(evidence ? [`      ${harmless(evidence)}`] : []),
    ];
  };
  return [
    `${colours.bold(harmless(name))}: ${counted(net.places.length, 'place')}, ${counted(net.transitions.length, 'transition')}`,
    ...(properties.length > 0 ? ['', ...properties.flatMap(lines)] : []),
    ...(checks.length > 0 ? ['', colours.bold('Checks'), ...checks.flatMap(lines)] : []),
  ].join('\n');
}
