import { initialMarking, type Marking, type Net } from '../../net/net.js';
import { machineOf, type Machine } from '../../semantics/machine.js';
import { OutOfMemory, type Memory } from '../memory.js';
import type { Observer } from '../observer.js';
import type { Trace } from '../witness.js';
import { EdgeList } from './edges.js';
import { wide } from './layout.js';
import { hashAt, hashFactor, MarkingStore, parentAt, wordsAt } from './store.js';

/** Successors are collected in batches of about this many, and then stored together. */
const batchSize = 256;

/** The moves along a path of stored markings. They are not stored, but found again. */
export function movesAlong(net: Net, store: MarkingStore, path: readonly number[]): Trace {
  const machine = machineOf(net), from = new Float64Array(net.places.length), to = from.slice(), moves = new Int32Array(machine.rules.length);
  return path.slice(1).map((index, step) => {
    store.read(path[step], from);
    store.read(index, to);
    const move = moves.subarray(0, machine.fireable(from, moves)).find((candidate) => {
      if (machine.rules[candidate].changes.some(({ place, weight }) => from[place] + weight !== to[place])) return false;
      const after = from.slice();
      machine.fire(after, candidate);
      return after.every((tokens, place) => tokens === to[place]);
    });
    if (move === undefined) throw new Error('two markings on a path are not joined by a move');
    return move;
  });
}

/** Breadth-first search through all reachable markings. The store is its queue. */
export class Search {
  readonly store: MarkingStore;
  /** The index of the marking that is being expanded, or is next. */
  current: number = 0;
  edgeCount: number = 0;
  /** Dropped when memory runs short, so that the search itself can go on. */
  edges?: EdgeList;
  readonly machine: Machine;
  readonly marking: Float64Array;
  readonly moves: Int32Array;
  private readonly next: Float64Array;
  private readonly hashChanges: Int32Array;
  private readonly indices: Int32Array;
  private batch: Int32Array;
  private batched: number = 0;

  constructor(readonly net: Net, limits: Marking, memory: Memory, keepEdges: boolean) {
    this.machine = machineOf(net);
    this.store = new MarkingStore(initialMarking(net), limits, memory);
    this.edges = keepEdges ? new EdgeList(memory) : undefined;
    this.marking = new Float64Array(net.places.length);
    this.next = new Float64Array(net.places.length);
    this.moves = new Int32Array(this.machine.rules.length);
    this.hashChanges = Int32Array.from(this.machine.rules, ({ changes }) => changes.reduce((sum, { place, weight }) => (sum + Math.imul(weight, hashFactor(place))) | 0, 0));
    this.indices = new Int32Array(batchSize);
    this.batch = new Int32Array(batchSize * this.store.stride);
  }

  get isComplete(): boolean {
    return this.current === this.store.size;
  }

  /** Loads a stored marking into `marking` and the moves that can fire there into `moves`, and returns their number. */
  visit(index: number): number {
    this.store.read(index, this.marking);
    return this.machine.fireable(this.marking, this.moves);
  }

  /** Expands markings until about `work` units are spent. */
  advance(work: number, observer?: Observer): void {
    const cost = 1 + this.marking.length + this.moves.length;
    for (let spent = 0; spent < work && !this.isComplete;) {
      const count = this.visit(this.current);
      observer?.observe(this.marking, this.moves, count);
      for (let i = 0; i < count; i++) {
        if (!this.emitPacked(this.moves[i])) this.emitUnpacked(this.moves[i]);
        if (++this.batched === batchSize) this.flush();
      }
      spent += cost + count * (8 + this.store.stride);
      if (++this.current === this.store.size) this.flush();
    }
    this.flush();
  }

  traceTo(index: number): Trace {
    return movesAlong(this.net, this.store, this.store.pathTo(index));
  }

  /** Makes the successor by adding to the packed words. Declines if the move overwrites, or a field is wide or would overflow. */
  private emitPacked(move: number): boolean {
    const { store, batch, marking } = this;
    const { records, stride, layout } = store;
    const { starts, places, weights } = this.machine.changes;
    if (this.machine.rules[move].overwrites.length > 0) return false;
    const from = this.current * stride, at = this.batched * stride;
    for (let word = wordsAt; word < stride; word++) batch[at + word] = records[from + word];
    for (let i = starts[move]; i < starts[move + 1]; i++) {
      const place = places[i];
      if (marking[place] + weights[i] > layout.limit[place] || layout.bits[place] === wide) return false;
      batch[at + wordsAt + layout.word[place]] += weights[i] << layout.shift[place];
    }
    batch[at + hashAt] = records[from + hashAt] + this.hashChanges[move];
    batch[at + parentAt] = this.current;
    return true;
  }

  private emitUnpacked(move: number): void {
    const { store, next } = this;
    next.set(this.marking);
    this.machine.fire(next, move);
    if (!store.layout.fits(next)) {
      this.flush();
      this.sparingEdges(() => store.widen(next));
      this.batch = new Int32Array(batchSize * store.stride);
    }
    store.encode(next, this.current, this.batch, this.batched * store.stride);
  }

  private flush(): void {
    const { batch, batched, indices, store } = this;
    this.sparingEdges(() => store.insertAll(batch, batched, indices));
    this.edgeCount += batched;
    this.batched = 0;
    if (!this.edges) return;
    this.sparingEdges(() => {
      for (let i = 0; i < batched; i++) this.edges?.add(batch[i * store.stride + parentAt], indices[i]);
    });
  }

  dropEdges(): void {
    this.edges?.release();
    this.edges = undefined;
  }

  /** If memory runs out, tries once more without the edges. */
  private sparingEdges(work: () => void): void {
    try {
      work();
    } catch (error) {
      if (!(error instanceof OutOfMemory) || !this.edges) throw error;
      this.dropEdges();
      work();
    }
  }
}
