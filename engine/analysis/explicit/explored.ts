import type { Witness } from '../report.js';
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
  /** The nodes from the first to this one. */
  pathTo(node: number): number[];
  /** The run along a path from the first node. From the index `cycleFrom` on, the path is a cycle. */
  witnessAlong(path: readonly number[], cycleFrom?: number): Witness;
}
