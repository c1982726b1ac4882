/** The net that is being debugged, with its text. */
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { tokens, type Expression, type Value } from '../../engine/net/expression.js';
import { unquoteName } from '../../engine/net/names.js';
import type { Net } from '../../engine/net/net.js';
import type { Range } from '../../engine/net/source-map.js';
import { UserError } from '../../library/errors.js';
import { readText } from '../../library/files.js';
import { loadText, requireConstants, type Loaded } from '../../library/load.js';

export interface Program extends Loaded {
  readonly net: Net;
  /** As the editor named it. */
  readonly path: string;
}

/** Gives a file's text as the editor has it, saved or not. Without an answer the file is read from disk. */
export type SourceReader = (file: string) => Promise<string | undefined>;

export class NetHasErrors extends UserError {
  constructor(
    message: string,
    readonly range: Range,
  ) {
    super(message);
  }
}

const asPath = (file: string): string => (file.startsWith('file:') ? fileURLToPath(file) : file);

export function isSameSource(a: string, b: string): boolean {
  return a === b || path.relative(asPath(a), asPath(b)) === '';
}

export async function loadProgram(file: string, set: ReadonlyMap<string, Value>, readSource?: SourceReader): Promise<Program> {
  const loaded = await loadText((await readSource?.(file)) ?? (await readText(asPath(file))).text, file, { set });
  const { net, errors } = loaded;
  if (!net) throw new NetHasErrors(`${path.basename(file)}, line ${errors[0].range.start.line + 1}: ${errors[0].message}`, errors[0].range);
  requireConstants(set, [loaded]);
  return { ...loaded, net, path: /^\w\w+:/.test(file) ? file : path.resolve(file) };
}

/** Throws a `UserError` if the text is no valid expression. A net from another format has only the names of its places. */
export function readExpression({ expression, net }: Program, text: string): Expression {
  const place = net.places.findIndex(({ name }) => name === unquoteName(text.trim()));
  const read =
    expression?.(text) ??
    (place >= 0
      ? tokens(place)
      : /^\d+$/.test(text.trim())
        ? { kind: 'constant', value: Number(text) }
        : 'Only .petri files have expressions.');
  if (typeof read === 'string') throw new UserError(read);
  return read;
}
