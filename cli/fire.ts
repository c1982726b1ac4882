import type { Command } from 'commander';
import { nameMarking } from '../engine/net/names.js';
import { formatMarking } from '../engine/net/wording.js';
import { InvalidValue } from '../engine/semantics/arithmetic.js';
import { fireable, isFinal } from '../engine/semantics/interpreter.js';
import { replay } from '../engine/semantics/replay.js';
import { withCommonFlags, type CommonFlags } from './flags.js';
import { openNet } from './input.js';
import { coloursFor, complain, harmless, print, printJson, Status } from './terminal.js';

async function fire(file: string, trace: readonly string[], flags: CommonFlags): Promise<void> {
  const net = (await openNet(file, flags))?.net;
  if (!net) return;
  const { marking, misfit } = replay(net, trace);
  let error = misfit && `Step ${misfit.step} cannot fire: ${misfit.reason}.`;
  let enabled: string[] = [], ending = '';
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
  else print(`${dim('marking')}  ${harmless(formatMarking(named))}\n${dim('enabled')}  ${harmless(enabled.join(', ') || ending || 'unknown')}`);
  if (error === undefined) return;
  complain(error);
  process.exitCode = Status.failed;
}

export function addFire(program: Command): void {
  withCommonFlags(program.command('fire').description('fire transitions in order, and show the marking and what is enabled').argument('<file>').argument('[transitions...]'))
    .action(fire);
}
