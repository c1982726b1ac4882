/** Runs techniques by turns, cheapest first, in time slices that grow. */
import { counted } from '../net/wording.js';
import { Overflow } from '../semantics/arithmetic.js';
import type { Ending, Inquiry } from './inquiry.js';
import { Memory, OutOfMemory } from './memory.js';
import type { Technique } from './technique.js';

/** What the engine needs from its surroundings. */
export interface Host {
  /** Milliseconds since any fixed moment. */
  now(): number;
  /** Called about once a millisecond: the moment to exchange facts. Returns false when work must stop. */
  pulse(): boolean;
  readonly memoryBytes: number;
  /** Hears of a bug in a technique. The other techniques go on. */
  onFailure?(error: unknown): void;
}

interface Turn {
  readonly technique: Technique;
  readonly memory: Memory;
  work?: Generator<void, void>;
  /** Milliseconds that it may still use; negative after a long step. */
  credit: number;
  finished: boolean;
}

const firstSlice = 4;
const longestSlice = 200;

export function investigate(inquiry: Inquiry, techniques: readonly Technique[], host: Host): Ending {
  const { board, net } = inquiry;
  const pool = new Memory(host.memoryBytes);
  const turns = techniques.filter((technique) => technique.validFor(net))
    .map((technique): Turn => ({ technique, memory: new Memory(pool.limit * technique.memory, pool), credit: 0, finished: false }));

  let reviewed = -1, nextReview = 0;
  /** Reviewing a large board takes a while, so while a technique is at work it gets a tenth of the time at most. */
  const review = (patiently: boolean): boolean => {
    const start = host.now();
    if (reviewed === board.revision || (patiently && start < nextReview)) return false;
    reviewed = board.revision;
    inquiry.review();
    nextReview = start + 10 * (host.now() - start);
    return true;
  };
  const step = (turn: Turn): void => {
    try {
      turn.work ??= turn.technique.run({ net, board, memory: turn.memory });
      turn.finished = turn.work.next().done === true;
    } catch (error) {
      turn.finished = true;
      board.state({ kind: 'note', text: excuse(turn.technique, error, board.explored) });
      if (!(error instanceof OutOfMemory || error instanceof Overflow)) host.onFailure?.(error);
    }
    if (!turn.finished) return;
    turn.work = undefined;
    turn.memory.release();
  };
  const isUseful = ({ finished, technique }: Turn): boolean => !finished && !board.invalid && technique.helps(board);

  for (let slice = firstSlice; ; slice = Math.min(2 * slice, longestSlice)) {
    let busy = false;
    for (const turn of turns) {
      review(false);
      if (!isUseful(turn)) continue;
      busy = true;
      const end = host.now() + Math.min(turn.credit, 0) + slice * turn.technique.time;
      while (host.now() < end && !turn.finished) {
        step(turn);
        if (!host.pulse()) return { kind: 'time' };
        if (review(true) && !isUseful(turn)) break;
      }
      turn.credit = end - host.now();
    }
    if (!busy) return { kind: 'done' };
  }
}

function excuse({ name }: Technique, error: unknown, explored: number): string {
  if (error instanceof OutOfMemory) return `memory ran out in ${name}${name === 'explicit search' ? ` after ${counted(explored, 'marking')}` : ''}`;
  if (error instanceof Overflow) return error.message;
  return `${name} failed (${error instanceof Error ? error.message : String(error)})`;
}
