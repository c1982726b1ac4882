/** The reader of each foreign format. One is loaded only when it is needed. */
import type { Imported } from '../engine/formats/imported.js';
import type { Format } from '../engine/formats/table.js';
import type { Value } from '../engine/net/expression.js';

export interface Source {
  readonly text: string;
  /** Of a binary file. */
  readonly bytes?: Uint8Array;
  readonly net?: string;
  readonly set?: ReadonlyMap<string, Value>;
}

const workflow = async ({ text, net }: Source): Promise<Imported> =>
  (await import('../language/foreign/workflow.js')).readWorkflow(text, net);

export const readers: Readonly<Record<Exclude<Format, 'petri'>, (source: Source) => Promise<Imported>>> = {
  pnml: async ({ text, net }) => (await import('../engine/formats/pnml.js')).readPnml(text, net),
  sbml: async ({ text, set }) => (await import('../engine/formats/sbml.js')).readSbml(text, set),
  tina: async ({ text }) => (await import('../engine/formats/tina-reader.js')).readTina(text),
  apt: async ({ text }) => (await import('../engine/formats/apt.js')).readApt(text),
  lola: async ({ text }) => (await import('../engine/formats/lola.js')).readLola(text),
  xpnet: async ({ text }) => (await import('../language/foreign/xpnet.js')).readXpnet(text),
  workflow,
  symfony: workflow,
  pnet: async ({ text, bytes = Buffer.from(text) }) =>
    (await import('../language/foreign/pnet.js')).netOfMatrices((await import('../engine/formats/pnet.js')).readPnet(bytes)),
  matrices: async ({ text }) =>
    (await import('../language/foreign/pnet.js')).netOfMatrices((await import('../engine/formats/matrices.js')).readMatrices(text)),
};
