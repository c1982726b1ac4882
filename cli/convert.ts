import type { Command } from 'commander';
import { counted } from '../engine/net/wording.js';
import { UsageError } from '../library/errors.js';
import { isSameFile, writeWhole } from '../library/files.js';
import { findingJson } from './diagnostics.js';
import { withCommonFlags, type CommonFlags } from './flags.js';
import { openNet, unlessRefused } from './input.js';
import { complain, printJson, remark, Status } from './terminal.js';

interface Flags extends CommonFlags {
  readonly output: string;
  readonly lossy?: boolean;
  readonly unfold?: boolean;
}

const mostLosses = 20;

async function convertFile(file: string, flags: Flags): Promise<void> {
  const { convert, outputFormatOf } = await import('../library/convert.js');
  const { output } = flags;
  const format = outputFormatOf(output);
  if (await isSameFile(file, output)) throw new UsageError(`${output} is the input, so it is not overwritten.`);
  const loaded = await openNet(file, flags);
  if (!loaded) return;
  const isCopy = format === 'petri' && loaded.format === 'petri' && !flags.set && !flags.unfold && !/^\s*import\s*"/m.test(loaded.text);
  const converted = isCopy
    ? { text: loaded.text, losses: [] }
    : await unlessRefused(file, loaded, flags, () => convert(loaded, format, flags.unfold));
  if (!converted) return;
  const { text, losses } = converted;
  const serious = losses.filter(({ severity }) => severity === 'warning');
  const isRefused = serious.length > 0 && !flags.lossy;
  if (!isRefused) await writeWhole(output, text);
  if (flags.json) printJson({ output: isRefused ? undefined : output, losses: losses.map((loss) => findingJson(file, loss)) });
  else {
    const listed = [...serious, ...losses.filter(({ severity }) => severity !== 'warning')];
    for (const { range, severity, message } of listed.slice(0, mostLosses))
      remark(`${file}:${range.start.line + 1}:${range.start.character + 1}: ${severity}: ${message}`);
    if (listed.length > mostLosses) remark(`and ${listed.length - mostLosses} more; --json lists all`);
  }
  if (!isRefused) return;
  complain(
    `Nothing was written, because ${counted(serious.length, 'difference')} would change what the net does. --lossy writes it all the same.`,
  );
  process.exitCode = Status.failed;
}

export function addConvert(program: Command): void {
  withCommonFlags(program.command('convert').description('write the net in another format').argument('<file>'))
    .requiredOption('-o, --output <file>', "ends in .petri, or in .net for Tina's format")
    .option('--unfold', 'write a coloured net as the place/transition net that it stands for')
    .option('--lossy', 'write it even if that changes what the net does')
    .action(convertFile);
}
