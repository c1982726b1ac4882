import type { CancellationToken } from 'vscode-languageserver';
import { ladder } from '../engine/drawing/layout.js';
import type { Net } from '../engine/net/net.js';
import { messageOf } from '../library/errors.js';
import { Painter } from '../library/pictures/painter.js';
import type { OpenNet } from './open-net.js';
import type { PictureParams, PictureResult } from './protocol.js';

const secondsForAPicture = 20;

const sizeOf = ({ places, transitions }: Net): number => places.length + transitions.length;

/** Draws open files for the preview. */
export class Pictures {
  private readonly painter: Painter = new Painter();
  /** A layout that was too slow for a file is not tried again until the net has shrunk by a tenth. */
  private readonly fallbacks: WeakMap<OpenNet, { readonly rung: number; readonly size: number }> = new WeakMap();

  /** Draws the latest net that the file stood for. */
  async draw(file: OpenNet, { graph, direction }: PictureParams, token: CancellationToken): Promise<PictureResult | null> {
    const net = file.snapshot.net ?? file.net;
    if (!net) return null;
    const abort = new AbortController();
    token.onCancellationRequested(() => abort.abort());
    const earlier = graph === 'net' ? this.fallbacks.get(file) : undefined;
    const firstRung = earlier && sizeOf(net) > 0.9 * earlier.size ? earlier.rung : 0;
    try {
      const picture = await this.painter.paint({ net, graph, direction, format: 'svg' }, { seconds: secondsForAPicture, firstRung, signal: abort.signal });
      if (graph === 'net' && picture.rung !== firstRung) this.fallbacks.set(file, { rung: picture.rung, size: sizeOf(net) });
      return { svg: picture.content as string, direction: picture.direction, fallback: picture.rung > 0 ? ladder[picture.rung].name : undefined };
    } catch (error) {
      return abort.signal.aborted ? null : { failure: messageOf(error) };
    }
  }
}
