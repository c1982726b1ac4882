/** From text in any supported format to a Net. Readers are loaded only when they are needed. */
import { FormatError, type Imported } from '../engine/formats/imported.js';
import type { Expression, Value } from '../engine/net/expression.js';
import type { Net } from '../engine/net/net.js';
import type { Problem } from '../engine/net/problem.js';
import { pointAt } from '../engine/net/source-map.js';
import { nearestName } from '../engine/net/spelling.js';
import type { Lowered } from '../language/lowering/lower.js';
import { UsageError } from './errors.js';

export type Format = 'petri' | 'pnml' | 'sbml' | 'tina';

export interface LoadOptions {
  /** New values for constants. */
  readonly set?: ReadonlyMap<string, Value>;
  /** Which net of a file that holds several. */
  readonly net?: string;
  /** Gives the text of an imported file as an editor has it. Without an answer the file is read from disk. */
  readonly edited?: (file: string) => string | undefined;
}

export interface Loaded extends Omit<Lowered, 'expression' | 'sortOf'>, Partial<Pick<Lowered, 'expression'>> {
  readonly format: Format;
  readonly text: string;
  /** The nets of the file that were passed over. */
  readonly otherNets: readonly string[];
  readonly dropped?: Imported['dropped'];
}

/** By the first thing that the text declares, and where that does not tell by the ending of the file's name. */
export function formatOf(text: string, file: string): Format {
  const head = text.slice(0, 100_000);
  if (/^\s*</.test(head)) return /<([\w.-]+:)?sbml[\s>]/.test(head) && !/<([\w.-]+:)?pnml[\s>]/.test(head) ? 'sbml' : 'pnml';
  const first =
    /^[ \t]*(?:(place|transition|const|let|check|final|prefer|type|var|input|output|module|instance|import)[\s`"]|(\/[/*])|(?:tr|pl|pr|nt|lb)[\s{])/m.exec(
      head,
    );
  if (first) return (first[1] ?? first[2]) ? 'petri' : 'tina';
  return /\.net$/i.test(file) ? 'tina' : /\.(pnml|xml|sbml)$/i.test(file) && !/^\s*net\s/.test(head) ? 'pnml' : 'petri';
}

async function loadPetri(text: string, file: string, options: LoadOptions): Promise<Lowered> {
  const [{ parseModel }, { lowerModel }] = await Promise.all([import('../language/services.js'), import('../language/lowering/lower.js')]);
  const model = parseModel(text);
  if (model.declarations.some(({ $type }) => $type === 'Import')) {
    const [{ link }, { canonical, importReader }] = await Promise.all([import('../language/imports.js'), import('./imports.js')]);
    link(model, canonical(file), importReader(options.edited));
  }
  const lowered = lowerModel(model, options.set);
  if (lowered.net && options.net !== undefined && options.net !== lowered.net.name)
    throw new UsageError(`This file has no net called ${options.net}.`);
  return lowered;
}

async function importText(text: string, format: Exclude<Format, 'petri'>, { net, set }: LoadOptions): Promise<Imported> {
  if (format === 'pnml') return (await import('../engine/formats/pnml.js')).readPnml(text, net);
  const imported =
    format === 'sbml'
      ? (await import('../engine/formats/sbml.js')).readSbml(text, set)
      : (await import('../engine/formats/tina-reader.js')).readTina(text);
  if (net !== undefined && net !== imported.nets[0]) throw new UsageError(`This file has no net called ${net}.`);
  return imported;
}

async function loadForeign(text: string, format: Exclude<Format, 'petri'>, options: LoadOptions): Promise<Omit<Loaded, 'format' | 'text'>> {
  try {
    const { nets, constants = new Map<string, Value>(), ...rest } = await importText(text, format, options);
    return { ...rest, errors: [], constants, otherNets: options.net === undefined ? nets.slice(1) : [] };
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

/** `file` is a hint at the format, and imports are looked for beside it. */
export async function loadText(text: string, file: string, options: LoadOptions = {}): Promise<Loaded> {
  const format = formatOf(text, file);
  return {
    format,
    text,
    ...(format !== 'petri' ? await loadForeign(text, format, options) : { ...(await loadPetri(text, file, options)), otherNets: [] }),
  };
}

/** Reads an expression that may use the net's names, whatever format it came in. Gives a message if it has an error. */
export async function expressionIn(
  { net, expression, constants }: Loaded & { readonly net: Net },
  text: string,
): Promise<Expression | string> {
  if (expression) return expression(text);
  const { printNet } = await import('../language/printer.js');
  return (await loadPetri(printNet(net, constants), '', {})).expression(text);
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
