import { initialMarking } from '../../net/net.js';
import { Walker } from '../../semantics/walker.js';
import type { Board } from '../board.js';
import { Observer } from '../observer.js';
import { blame, type Trace } from '../witness.js';
import { confirmShortened } from './shorten.js';

/** No witness is longer. */
export const longestWalk = 1_000_000;

/** A walk from the initial marking that is observed, and remembers its steps. */
export class Trail {
  readonly walker: Walker;
  readonly observer: Observer;
  length: number = 0;
  private steps: Int32Array = new Int32Array(1024);
  private readonly moves: Int32Array;
  private readonly start: readonly number[];

  constructor(
    private readonly board: Board,
    method: string,
  ) {
    this.walker = new Walker(board.net);
    this.moves = new Int32Array(this.walker.can.length);
    this.start = initialMarking(board.net);
    this.observer = new Observer(board, method, (goal) => confirmShortened(board, goal, this.trace, method));
  }

  get trace(): Trace {
    return Array.from(this.steps.subarray(0, this.length));
  }

  /** Units of work for `restart`. */
  get size(): number {
    return 4 * (this.start.length + this.moves.length);
  }

  restart(): void {
    this.length = 0;
    this.walker.load(this.start);
    this.observer.observe(this.walker.marking, this.moves, this.walker.list(this.moves));
  }

  fire(move: number): void {
    this.walker.apply(move);
    if (this.length === this.steps.length) {
      const longer = new Int32Array(2 * this.length);
      longer.set(this.steps);
      this.steps = longer;
    }
    this.steps[this.length++] = move;
    this.walker.refresh(move);
    this.observer.observeStep(this.walker, move);
  }

  /** Runs work on this trail. An invalid value ends it, and goes on the board. */
  *guarded(work: Generator<void, void>): Generator<void, void> {
    try {
      yield* work;
    } catch (error) {
      blame(this.board, this.trace, error);
    }
  }
}
