import { InvalidArgumentError, Option, type Command } from 'commander';
import { classProperties, properties, type Report, type Structure, type Verdict } from '../engine/analysis/report.js';
import type { ContestProperties } from '../engine/formats/contest.js';
import type { Net } from '../engine/net/net.js';
import { declaredCounts } from '../engine/net/phases.js';
import { locate } from '../engine/net/refusal.js';
import { isTimed } from '../engine/net/timing.js';
import { invalidRun } from '../language/diagnostics/invalid-value.js';
import { engines, type Engine } from '../library/analyser.js';
import { readText } from '../library/files.js';
import { Analyses, forAnalysis } from './analysis.js';
import { findingJson, witnessJson } from './diagnostics.js';
import { megabytes, secondsLeft, withCommonFlags, type CommonFlags } from './flags.js';
import { openNet, showErrors } from './input.js';
import { reportText } from './report.js';
import { coloursFor, print, printJson, Status } from './terminal.js';

/** These need every marking with its edges, so they are decided only when they are asked for. */
const graphKeys = ['persistent', 'weaklyLive'] as const;
const usualKeys = [...properties, 'checks', 'structure'] as const;
const keys = [...usualKeys, ...graphKeys] as const;
type Key = (typeof keys)[number];

interface Flags extends CommonFlags {
  readonly only?: readonly Key[];
  readonly formulas?: string;
  readonly engine: Engine;
}

function keyList(text: string, earlier: readonly Key[] | undefined): Key[] {
  const given = text.split(',').map((key) => key.trim());
  const unknown = given.find((key) => !keys.includes(key as Key));
  if (unknown !== undefined) throw new InvalidArgumentError(`'${unknown}' is not one of ${keys.join(', ')}.`);
  return [...(earlier ?? []), ...(given as Key[])];
}

function verdictJson(verdict: Verdict<unknown>): object {
  return 'method' in verdict ? { ...verdict, witness: witnessJson(verdict.witness) } : verdict;
}

function structureJson({ places }: Net, { classes, placeInvariants, transitionInvariants, siphons, traps, bounds }: Structure): object {
  return {
    classes,
    placeInvariants: {
      ...placeInvariants,
      items: placeInvariants.items.map((invariant) => ({ ...invariant, terms: Object.fromEntries(invariant.terms) })),
    },
    transitionInvariants: { ...transitionInvariants, items: transitionInvariants.items.map((terms) => Object.fromEntries(terms)) },
    siphons,
    traps,
    bounds: Object.fromEntries(places.flatMap(({ name }, place) => (bounds[place] < Infinity ? [[name, String(bounds[place])]] : []))),
  };
}

function reportJson(net: Net, report: Report, maxima: readonly string[]): object {
  return {
    net: { name: net.name, ...declaredCounts(net) },
    properties: Object.fromEntries(Object.entries(report.properties).map(([key, verdict]) => [key, verdictJson(verdict)])),
    checks: Object.fromEntries([
      ...report.checks.map((verdict, index) => [net.checks[index].name, verdictJson(verdict)] as const),
      ...report.maxima.map((verdict, index) => [maxima[index], verdict] as const),
    ]),
    structure: report.structure && structureJson(net, report.structure),
  };
}

/** Gives nothing, after showing the error, if the file has one. */
async function readFormulas(file: string, net: Net): Promise<ContestProperties | undefined> {
  const [{ readContestProperties }, { FormatError }, { text }] = await Promise.all([
    import('../engine/formats/contest.js'),
    import('../engine/formats/imported.js'),
    readText(file),
  ]);
  try {
    return readContestProperties(text, net);
  } catch (error) {
    if (!(error instanceof FormatError)) throw error;
    showErrors(file, { text }, [error.problem]);
    process.exitCode = Status.usage;
    return undefined;
  }
}

async function analyze(file: string, flags: Flags): Promise<void> {
  const analyses = new Analyses(flags);
  const loaded = await openNet(file, flags);
  const formulas = loaded && (flags.formulas === undefined ? { checks: [], maxima: [] } : await readFormulas(flags.formulas, loaded.net));
  if (!loaded || !formulas) return analyses.dispose();
  const { source } = loaded;
  const only: readonly Key[] =
    flags.only ?? usualKeys.filter((key) => isTimed(loaded.net) || !(classProperties as readonly Key[]).includes(key));
  const net = await forAnalysis(
    { ...loaded.net, checks: [...(only.includes('checks') ? loaded.net.checks : []), ...formulas.checks] },
    flags,
  );
  const maxima = formulas.maxima.map(({ name }) => name);
  const request = {
    properties: properties.filter((key) => only.includes(key)),
    checks: true,
    maxima: formulas.maxima.map(({ places }) => places),
    structure: only.includes('structure'),
    faults: !flags.only,
  };
  const asked = graphKeys.filter((key) => only.includes(key));
  const found = await analyses.run(file, net, request, secondsLeft(flags) / (asked.length > 0 ? 2 : 1));
  analyses.dispose();
  const budget = { seconds: secondsLeft(flags), megabytes: megabytes(flags) };
  const more = asked.length > 0 && (await import('../library/behaviour.js')).graphVerdicts(net, asked, budget);
  const report = { ...found, properties: { ...found.properties, ...more } };
  const error = report.invalid && invalidRun(source, report.invalid);
  if (flags.json) printJson({ ...reportJson(net, report, maxima), errors: error && [findingJson(file, error)] });
  else print(reportText(net.name ?? file, net, report, maxima, coloursFor(process.stdout)));
  if (net.caveat?.kind === 'refused') showErrors(file, loaded, [{ ...locate(source, net.caveat), severity: 'warning' }]);
  if (!error) return;
  showErrors(file, loaded, [error]);
  process.exitCode = Status.failed;
}

export function addAnalyze(program: Command): void {
  withCommonFlags(program.command('analyze').alias('analyse').description("decide the net's properties and checks").argument('<file>'))
    .option('--only <keys>', `some of ${keys.join(', ')}`, keyList)
    .option('--formulas <file>', 'also answer a property file of the Model Checking Contest')
    .addOption(
      new Option('--engine <engine>', 'all techniques, only enumeration, or only decision diagrams').choices(engines).default('auto'),
    )
    .action(analyze);
}
