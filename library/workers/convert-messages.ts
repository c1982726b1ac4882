import type { WritableFormat } from '../../engine/formats/table.js';
import type { Problem } from '../../engine/net/problem.js';

export interface ConversionOrder {
  readonly bytes: Uint8Array;
  readonly file: string;
  readonly to: WritableFormat;
  readonly net?: string;
  readonly marksSource?: boolean;
}

export interface Conversion {
  /** Missing if there is an error. */
  readonly base64?: string;
  readonly problems: readonly Problem[];
  /** The source of a workflow net without tokens. */
  readonly emptySource?: string;
  /** Set if the file has several nets, and none was chosen. */
  readonly nets?: readonly string[];
}
