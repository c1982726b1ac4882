/** From text in any supported format to a Net. Readers are loaded only when they are needed. */
import type { Value } from '../engine/net/expression.js';
import type { Problem } from '../engine/net/problem.js';
import { pointAt } from '../engine/net/source-map.js';
import { nearestName } from '../engine/net/spelling.js';
import type { Lowered } from '../language/lowering/lower.js';
import { UsageError } from './errors.js';

export type Format = 'petri' | 'pnml';

export interface LoadOptions {
  /** New values for constants. */
  readonly set?: ReadonlyMap<string, Value>;
  /** Which net of a file that holds several. */
  readonly net?: string;
}

export interface Loaded extends Omit<Lowered, 'expression'>, Partial<Pick<Lowered, 'expression'>> {
  readonly format: Format;
  readonly text: string;
  /** The nets of the file that were passed over. */
  readonly otherNets: readonly string[];
}

export function formatOf(text: string, file: string): Format {
  return /^\s*</.test(text) || (/\.(pnml|xml)$/i.test(file) && !/^\s*(place|transition|net|const|\/[/*])/.test(text)) ? 'pnml' : 'petri';
}

async function loadPetri(text: string, options: LoadOptions): Promise<Lowered> {
  const [{ parseModel }, { lowerModel }] = await Promise.all([import('../language/services.js'), import('../language/lowering/lower.js')]);
  const lowered = lowerModel(parseModel(text), options.set);
  if (lowered.net && options.net !== undefined && options.net !== lowered.net.name)
    throw new UsageError(`This file has no net called ${options.net}.`);
  return lowered;
}

async function loadPnml(text: string, options: LoadOptions): Promise<Omit<Loaded, 'format' | 'text'>> {
  const [{ readPnml }, { FormatError }] = await Promise.all([import('../engine/formats/pnml.js'), import('../engine/formats/xml.js')]);
  try {
    const { net, source, nets } = readPnml(text, options.net);
    return { net, source, errors: [], constants: new Map(), otherNets: options.net === undefined ? nets.slice(1) : [] };
  } catch (error) {
    if (!(error instanceof FormatError)) throw error;
    const start = pointAt({ line: 0, character: 0 });
    const errors: Problem[] = [error.problem];
    return {
      source: { head: { name: start, whole: start }, places: [], transitions: [], checks: [], expressions: [] },
      errors,
      constants: new Map(),
      otherNets: [],
    };
  }
}

/** `file` is only a hint at the format. */
export async function loadText(text: string, file: string, options: LoadOptions = {}): Promise<Loaded> {
  const format = formatOf(text, file);
  return { format, text, ...(format === 'pnml' ? await loadPnml(text, options) : { ...(await loadPetri(text, options)), otherNets: [] }) };
}

/** Refuses a value for a constant that none of the nets has: it would be a typing error that changes nothing. */
export function requireConstants(set: ReadonlyMap<string, Value> | undefined, loaded: readonly Loaded[]): void {
  if (loaded.length === 0 || loaded.some(({ net }) => !net)) return;
  const known = loaded.flatMap(({ constants }) => [...constants.keys()]);
  for (const name of set?.keys() ?? []) {
    if (known.includes(name)) continue;
    const meant = nearestName(name, known);
    throw new UsageError(`There is no constant called ${name}.${meant === undefined ? '' : ` Did you mean ${meant}?`}`);
  }
}
