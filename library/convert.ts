import path from 'node:path';
import { writeTina } from '../engine/formats/tina-writer.js';
import type { Net } from '../engine/net/net.js';
import type { Problem } from '../engine/net/problem.js';
import { locate } from '../engine/net/refusal.js';
import { printNet } from '../language/printer.js';
import { UsageError } from './errors.js';
import type { Loaded } from './load.js';

export interface Converted {
  readonly text: string;
  /** What it could not keep. One that changes behaviour is a warning. */
  readonly losses: readonly Problem[];
}

export function outputFormatOf(file: string): 'petri' | 'tina' {
  const format = ({ '.petri': 'petri', '.net': 'tina' } as const)[path.extname(file).toLowerCase() as '.petri' | '.net'] as
    'petri' | 'tina' | undefined;
  if (!format) throw new UsageError('The name of the output must end in .petri or .net.');
  return format;
}

export function convert({ net, source, format, constants, dropped = [] }: Loaded & { readonly net: Net }, to: 'petri' | 'tina'): Converted {
  if (to === 'petri') return { text: printNet(net, format === 'petri' ? undefined : constants), losses: dropped };
  const { text, losses } = writeTina(net);
  const located = losses.map((loss): Problem => ({
    ...locate(source, { ...loss, code: 'declined' }),
    severity: loss.changesBehaviour ? 'warning' : 'info',
  }));
  return { text, losses: [...dropped, ...located] };
}
