import type { Command } from 'commander';
import { nameMarking } from '../engine/net/names.js';
import { formatMarking } from '../engine/net/wording.js';
import { InvalidValue } from '../engine/semantics/arithmetic.js';
import { fireable, isFinal } from '../engine/semantics/interpreter.js';
import { describeMisfit, replay } from '../engine/semantics/replay.js';
import { readTrace } from '../library/traces.js';
import { withCommonFlags, type CommonFlags } from './flags.js';
import { openNet } from './input.js';
import { coloursFor, complain, harmless, print, printJson, Status } from './terminal.js';

interface Flags extends CommonFlags {
  readonly trace?: string;
}

async function fire(file: string, names: readonly string[], flags: Flags): Promise<void> {
  const saved = flags.trace === undefined ? undefined : await readTrace(flags.trace);
  const trace = [...(saved?.trace ?? []), ...names];
  const net = (await openNet(file, flags, saved?.set))?.net;
  if (!net) return;
  const { marking, misfit } = replay(net, trace);
  let error = misfit && describeMisfit(misfit);
  let enabled: string[] = [];
  let ending = '';
  try {
    enabled = fireable(net, marking).map(({ name }) => name);
    if (enabled.length === 0) ending = isFinal(net, marking) ? 'nothing (a final marking)' : 'nothing (a deadlock)';
  } catch (invalid) {
    if (!(invalid instanceof InvalidValue)) throw invalid;
    error ??= `An expression has no value in this marking: ${invalid.message}.`;
  }
  const named = nameMarking(net, marking);
  const { dim } = coloursFor(process.stdout);
  if (flags.json) printJson({ marking: Object.fromEntries(named), enabled, error, step: misfit?.step });
  else
    print(
      `${dim('marking')}  ${harmless(formatMarking(named))}\n${dim('enabled')}  ${harmless(enabled.join(', ') || ending || 'unknown')}`,
    );
  if (error === undefined) return;
  complain(error);
  process.exitCode = Status.failed;
}

export function addFire(program: Command): void {
  withCommonFlags(
    program
      .command('fire')
      .description('fire transitions in order, and show the marking and what is enabled')
      .argument('<file>')
      .argument('[transitions...]'),
  )
    .option('--trace <file>', 'first replay a trace that the debugger saved')
    .action(fire);
}
