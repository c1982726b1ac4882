import path from 'node:path';
import { detached } from '../engine/colour/detach.js';
import { mostNodes, unfold } from '../engine/colour/unfold.js';
import { writeTina } from '../engine/formats/tina-writer.js';
import { isColoured } from '../engine/net/folding.js';
import { showName } from '../engine/net/names.js';
import type { Net } from '../engine/net/net.js';
import type { Problem } from '../engine/net/problem.js';
import { decline, inOutline, locate } from '../engine/net/refusal.js';
import { describeSort, sizeOf, valueAt } from '../engine/net/sort.js';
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

/** With `isUnfolded`, and for a format without colours, it writes the place/transition net. Throws a `Refusal` if there is none. */
export function convert(loaded: Loaded & { readonly net: Net }, to: 'petri' | 'tina', isUnfolded: boolean = false): Converted {
  const { source, format, constants, dropped = [] } = loaded;
  const unfolded = (isUnfolded || to === 'tina') && isColoured(loaded.net) ? unfoldKeepingOutside(loaded.net) : loaded.net;
  const net = detached(unfolded);
  if (to === 'petri') return { text: printNet(net, format === 'petri' || unfolded.outline ? undefined : constants), losses: dropped };
  const { text, losses } = writeTina(net);
  const located = losses.map((loss): Problem => ({
    ...locate(source, { ...inOutline(unfolded, loss), code: 'declined' }),
    severity: loss.changesBehaviour ? 'warning' : 'info',
  }));
  return { text, losses: [...dropped, ...located] };
}

/** Any value may come from outside, so each that an external place can hold is allowed for. */
function unfoldKeepingOutside(net: Net): Net {
  const seeds = net.places.flatMap(({ role, sort, name }, place) => {
    if (role !== 'external' || !sort) return [];
    if (sizeOf(sort) > mostNodes)
      decline(`${showName(name)} can get any ${describeSort(sort)} from outside, which is too many to unfold.`, { place });
    return Array.from({ length: sizeOf(sort) }, (_, index) => ({ place, value: valueAt(sort, index) }));
  });
  return unfold(net, { seeds });
}
