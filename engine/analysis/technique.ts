import type { Net } from '../net/net.js';
import type { Board } from './board.js';
import type { Memory } from './memory.js';

export interface Bench {
  readonly net: Net;
  readonly board: Board;
  readonly memory: Memory;
}

/** A way to learn facts. */
export interface Technique {
  /** As users see it under "method". */
  readonly name: string;
  /** Its part of the time, relative to the others. */
  readonly time: number;
  /** The most that it may take of the memory budget. */
  readonly memory: number;
  /** Whether its conclusions are true of this net. */
  validFor(net: Net): boolean;
  /** Whether it could settle something that is still open. */
  helps(board: Board): boolean;
  /** States facts on the board. Yields after about a millisecond of work, and returns when it has nothing more to give. */
  run(bench: Bench): Generator<void, void>;
}

/** Counts units of work, to tell a technique when to yield without asking the clock. */
export class Pace {
  private work: number = 0;

  /** A unit is about one look at a place or an arc. */
  due(units: number): boolean {
    if ((this.work += units) < 100_000) return false;
    this.work = 0;
    return true;
  }
}
