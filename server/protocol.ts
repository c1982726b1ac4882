/** Every message that is not part of the Language Server Protocol or the Debug Adapter Protocol themselves. Nodes go by their names. */
import type { Direction } from '../engine/drawing/graph.js';
import type { Severity } from '../engine/net/problem.js';
import type { Position, Range } from '../engine/net/source-map.js';

export interface NodeFault {
  readonly name: string;
  readonly severity: Severity;
  readonly message: string;
}

export interface NetStatus {
  readonly uri: string;
  /** Changes whenever the text stands for another net. */
  readonly revision: number;
  /** The first error, while the text is no net. */
  readonly error?: { readonly message: string; readonly range: Range };
  readonly summary: string;
  readonly faults: readonly NodeFault[];
}

export type GraphKind = 'net' | 'states';

export interface PictureParams {
  readonly uri: string;
  readonly graph: GraphKind;
  /** Or the width of the frame over its height, to have the direction chosen. */
  readonly direction: Direction | number;
}

export type PictureResult =
  | { readonly svg: string; readonly direction: Direction; /** Set if the best layout was too slow. */ readonly fallback?: string }
  | { readonly failure: string };

/** From the editor to the language server: the parameters and the result. */
export interface Requests {
  'petrichor/status': [{ readonly uri: string }, NetStatus | null];
  'petrichor/picture': [PictureParams, PictureResult | null];
  'petrichor/nodeAt': [{ readonly uri: string; readonly position: Position }, string | null];
  'petrichor/locate': [{ readonly uri: string; readonly name: string }, Range | null];
}

/** From the language server to the editor. */
export interface Notifications {
  'petrichor/status': NetStatus;
}

/** The editor's commands that lenses and code actions name. */
export const commands = { openPreview: 'petrichor.openPreview' } as const;
