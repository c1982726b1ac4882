import { InvalidArgumentError, type Command } from 'commander';
import { properties, type Property, type Report, type Verdict } from '../engine/analysis/report.js';
import type { Net } from '../engine/net/net.js';
import { invalidRun } from '../language/diagnostics/invalid-value.js';
import { Analyser } from '../library/analyser.js';
import { analyseWithProgress } from './analysis.js';
import { findingJson, witnessJson } from './diagnostics.js';
import { megabytes, secondsLeft, withCommonFlags, type CommonFlags } from './flags.js';
import { openNet, showErrors } from './input.js';
import { reportText } from './report.js';
import { coloursFor, print, printJson, Status } from './terminal.js';

type Key = Property | 'checks';

interface Flags extends CommonFlags {
  readonly only?: readonly Key[];
}

const keys: readonly Key[] = [...properties, 'checks'];

function keyList(text: string, earlier: readonly Key[] | undefined): Key[] {
  const given = text.split(',').map((key) => key.trim());
  const unknown = given.find((key) => !keys.includes(key as Key));
  if (unknown !== undefined) throw new InvalidArgumentError(`'${unknown}' is not one of ${keys.join(', ')}.`);
  return [...earlier ?? [], ...given as Key[]];
}

function verdictJson(verdict: Verdict<unknown>): object {
  return 'method' in verdict ? { ...verdict, witness: witnessJson(verdict.witness) } : verdict;
}

function reportJson(net: Net, report: Report): object {
  return {
    net: { name: net.name, places: net.places.length, transitions: net.transitions.length },
    properties: Object.fromEntries(Object.entries(report.properties).map(([key, verdict]) => [key, verdictJson(verdict)])),
    checks: Object.fromEntries(report.checks.map((verdict, index) => [net.checks[index].name, verdictJson(verdict)])),
  };
}

async function analyze(file: string, flags: Flags): Promise<void> {
  const analyser = new Analyser(megabytes(flags));
  const loaded = await openNet(file, flags);
  if (!loaded) return analyser.dispose();
  const { net, source } = loaded;
  const only = flags.only ?? keys;
  const request = { properties: properties.filter((key) => only.includes(key)), checks: only.includes('checks'), faults: !flags.only };
  const report = await analyseWithProgress(analyser, file, net, request, secondsLeft(flags));
  analyser.dispose();
  const error = report.invalid && invalidRun(source, report.invalid);
  if (flags.json) printJson({ ...reportJson(net, report), errors: error && [findingJson(file, error)] });
  else print(reportText(net.name ?? file, net, report, coloursFor(process.stdout)));
  if (!error) return;
  showErrors(file, loaded, [error]);
  process.exitCode = Status.failed;
}

export function addAnalyze(program: Command): void {
  withCommonFlags(program.command('analyze').alias('analyse').description('decide the net\'s properties and checks').argument('<file>'))
    .option('--only <keys>', `some of ${keys.join(', ')}`, keyList)
    .action(analyze);
}
