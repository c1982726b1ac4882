import { Inquiry, type Ending } from '../engine/analysis/inquiry.js';
import type { Report, Request } from '../engine/analysis/report.js';
import type { Net } from '../engine/net/net.js';
import { messageOf } from './errors.js';
import { Lane } from './workers/lane.js';

export interface Progress {
  /** The most markings that one search has stored. */
  readonly explored: number;
  /** What is known so far. It takes time in proportion to the net. */
  report(): Report;
}

export interface AnalysisOptions {
  readonly seconds: number;
  /** Ends the analysis early. It still gives a report. */
  readonly signal?: AbortSignal;
  /** `isNews` is false when only the number of markings has changed. */
  readonly onProgress?: (progress: Progress, isNews: boolean) => void;
}

/** Analyses one net at a time, off the calling thread, within a budget. */
export class Analyser {
  private readonly lane: Lane;
  private jobs: number = 0;
  private endCurrent?: (ending: Ending) => void;

  /** The thread starts at once, so that it is ready by the time the net is read. */
  constructor(readonly megabytes: number, script?: URL) {
    this.lane = new Lane(Math.max(256, megabytes / 2), script);
  }

  /** A new call ends the one before it. */
  analyse(net: Net, request: Request, { seconds, signal, onProgress }: AnalysisOptions): Promise<Report> {
    const cancelled: Ending = { kind: 'failed', cause: 'the analysis was cancelled' };
    this.endCurrent?.(cancelled);
    return new Promise((resolve) => {
      const onAbort = (): void => end(cancelled);
      const timer = setTimeout(() => end({ kind: 'time' }), Math.min(Math.max(0, seconds * 1000), 2 ** 31 - 1));
      const end = (ending: Ending): void => {
        clearTimeout(timer);
        signal?.removeEventListener('abort', onAbort);
        this.endCurrent = undefined;
        this.lane.stop();
        resolve(inquiry.report(ending));
      };
      this.endCurrent = end;
      signal?.addEventListener('abort', onAbort);
      // A part of the budget is left for the thread itself and for garbage that is not yet collected.
      const memoryBytes = Math.max(this.megabytes * 0.8 - 80, this.megabytes / 4) * 2 ** 20;
      this.lane.start({ kind: 'start', job: ++this.jobs, net, request, memoryBytes }, (facts, ending) => {
        const { board } = inquiry;
        const before = board.revision;
        try {
          for (const fact of facts) board.learn(fact);
        } catch (error) {
          return end({ kind: 'failed', cause: messageOf(error) });
        }
        if (ending) end(ending);
        else onProgress?.({ explored: board.explored, report: () => inquiry.report() }, board.revision > before);
      });
      const inquiry = new Inquiry(net, request);
      if (signal?.aborted) onAbort();
    });
  }

  dispose(): void {
    this.endCurrent?.({ kind: 'failed', cause: 'the analysis was cancelled' });
    this.lane.dispose();
  }
}
