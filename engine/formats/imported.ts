/** What the readers and writers of other tools' formats share. */
import type { Value } from '../net/expression.js';
import type { Net } from '../net/net.js';
import type { Problem } from '../net/problem.js';
import type { Objection } from '../net/refusal.js';
import type { Range, Site, SourceMap } from '../net/source-map.js';

export interface Imported {
  readonly net: Net;
  readonly source: SourceMap;
  /** The names of all the nets in the file. */
  readonly nets: readonly string[];
  /** They are written out in the net's expressions, and named in the text of those. */
  readonly constants?: ReadonlyMap<string, Value>;
  /** What the file says and the net does not. None of it changes behaviour. */
  readonly dropped?: readonly Problem[];
}

/** A file cannot be read as a net. */
export class FormatError extends Error {
  constructor(readonly problem: Problem) {
    super(problem.message);
  }
}

/** Something that a format cannot hold. */
export interface Loss extends Omit<Objection, 'code'> {
  readonly changesBehaviour: boolean;
}

export interface Exported {
  readonly text: string;
  readonly losses: readonly Loss[];
}

export const siteAt = (range: Range): Site => ({ name: range, whole: range });
