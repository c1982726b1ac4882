import type { Trace } from '../witness.js';

/** A whole state space. Its nodes are numbered by distance, and each has one marking. */
export interface Explored {
  readonly method: string;
  read(node: number, marking: Float64Array): void;
  /** Whether it has the initial marking. */
  isStart(node: number): boolean;
  /** Good until the next call. */
  movesFrom(node: number): ArrayLike<number>;
  movesAlong(path: readonly number[]): Trace;
  traceTo(node: number): Trace;
}
