import type { Direction } from '../../engine/drawing/graph.js';
import type { Net } from '../../engine/net/net.js';

export const pictureFormats = ['svg', 'dot'] as const;
export type PictureFormat = (typeof pictureFormats)[number];

export interface PictureOrder {
  readonly net: Net;
  readonly graph: 'net' | 'states';
  readonly format: PictureFormat;
  /** A number is the width of the frame over its height, and asks for the direction that fills such a frame best. */
  readonly direction: Direction | number;
}

export interface Picture {
  readonly content: string | Uint8Array;
  readonly direction: Direction;
  /** The index of the layout in the ladder. */
  readonly rung: number;
}

export type PictureReply =
  | { readonly kind: 'picture'; readonly picture: Picture }
  /** This rung cannot do it, but a cheaper one might. */
  | { readonly kind: 'declined'; readonly cause: string }
  | { readonly kind: 'refused'; readonly message: string };
