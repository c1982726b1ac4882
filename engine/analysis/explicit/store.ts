import type { Marking } from '../../net/net.js';
import type { Memory } from '../memory.js';
import { bitsFor, Layout, wide } from './layout.js';

/** A record is a marking's hash, the index of the marking it was first reached from, and its packed words. */
export const hashAt = 0, parentAt = 1, wordsAt = 2;

/** The finaliser of MurmurHash3. */
function mix(value: number): number {
  let bits = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return bits ^ (bits >>> 16);
}

/** The hash is linear in the token counts, so a move changes it by a constant, and it does not depend on the layout. */
export function hashFactor(place: number): number {
  return mix(place + 0x9e3779b9) | 1;
}

/** A set of markings, numbered in the order they were added: packed records, found through a table with open addressing. */
export class MarkingStore {
  size: number = 0;
  layout: Layout;
  records: Int32Array;
  /** Each slot holds a record's index + 1, or 0. */
  private table: Int32Array;
  private scratch: Int32Array;
  private readonly factors: Int32Array;
  private widenings: number = 0;
  /** Keeps the reads in `insertAll` from being optimised away. */
  touched: number = 0;

  /** `limits` are proved bounds, where there are any. Fields start narrow otherwise, and widen when a count outgrows them. */
  constructor(first: Marking, private readonly limits: Marking, private readonly memory: Memory) {
    this.layout = new Layout(Uint8Array.from(first, (tokens, place) => bitsFor(Math.max(tokens, limits[place] < 256 ? limits[place] : 1))));
    this.factors = Int32Array.from(first, (_, place) => hashFactor(place));
    this.records = memory.ints(16 * this.stride);
    this.table = memory.ints(64);
    this.scratch = new Int32Array(this.stride);
    this.add(first, -1);
  }

  get stride(): number {
    return wordsAt + this.layout.words;
  }

  read(index: number, marking: Float64Array): void {
    this.layout.unpack(this.records, index * this.stride + wordsAt, marking);
  }

  parentOf(index: number): number {
    return this.records[index * this.stride + parentAt];
  }

  /** The indices from the first marking to this one. */
  pathTo(index: number): number[] {
    const path: number[] = [];
    for (let at = index; at >= 0; at = this.parentOf(at)) path.push(at);
    return path.reverse();
  }

  /** Writes the record of a marking that fits the layout. */
  encode(marking: Marking, parent: number, into: Int32Array, at: number): void {
    let hash = 0;
    for (let place = 0; place < marking.length; place++) {
      const tokens = marking[place];
      hash = (hash + Math.imul(tokens < 2 ** 32 ? tokens : tokens ^ mix(tokens / 2 ** 32), this.factors[place])) | 0;
    }
    into[at + hashAt] = hash;
    into[at + parentAt] = parent;
    this.layout.pack(marking, into, at + wordsAt);
  }

  /** The marking's index, or -1. */
  find(marking: Marking): number {
    if (!this.layout.fits(marking)) return -1;
    this.encode(marking, -1, this.scratch, 0);
    return this.table[this.slotOf(this.scratch, 0, this.stride)] - 1;
  }

  /** The marking's index, which is `size - 1` if it is new. */
  add(marking: Marking, parent: number): number {
    if (!this.layout.fits(marking)) this.widen(marking);
    this.encode(marking, parent, this.scratch, 0);
    this.reserve(1);
    return this.insert(this.scratch, 0, this.stride);
  }

  /** Adds `count` records, and writes their indices to `indices`. All slots are read first, so that their cache misses overlap. */
  insertAll(batch: Int32Array, count: number, indices: Int32Array): void {
    this.reserve(count);
    const { table, stride } = this;
    const mask = table.length - 1;
    let touched = 0;
    for (let i = 0; i < count; i++) touched |= table[mix(batch[i * stride]) & mask];
    this.touched = touched;
    for (let i = 0; i < count; i++) indices[i] = this.insert(batch, i * stride, stride);
  }

  private slotOf(source: Int32Array, at: number, stride: number): number {
    const { table, records } = this;
    const mask = table.length - 1, hash = source[at];
    for (let slot = mix(hash) & mask; ; slot = (slot + 1) & mask) {
      if (table[slot] === 0) return slot;
      const record = (table[slot] - 1) * stride;
      if (records[record] !== hash) continue;
      let word = wordsAt;
      while (word < stride && records[record + word] === source[at + word]) word++;
      if (word === stride) return slot;
    }
  }

  private insert(source: Int32Array, at: number, stride: number): number {
    const slot = this.slotOf(source, at, stride);
    const { table, records } = this;
    if (table[slot] === 0) {
      for (let word = 0, record = this.size * stride; word < stride; word++) records[record + word] = source[at + word];
      table[slot] = ++this.size;
    }
    return table[slot] - 1;
  }

  private reserve(count: number): void {
    const { stride, memory, size } = this;
    if ((size + count) * stride > this.records.length) this.records = memory.grown(this.records, (size + count) * stride);
    if (size + count <= 0.65 * this.table.length) return;
    const table = memory.ints(2 ** Math.ceil(Math.log2((size + count) / 0.65)));
    const mask = table.length - 1, { records } = this;
    for (let index = 0; index < size; index++) {
      let slot = mix(records[index * stride]) & mask;
      while (table[slot] !== 0) slot = (slot + 1) & mask;
      table[slot] = index + 1;
    }
    memory.release(this.table.byteLength);
    this.table = table;
  }

  /** Repacks every record, so fields grow generously, and all together once it keeps happening. */
  widen(marking: Marking): void {
    const old = this.layout, oldStride = this.stride;
    const together = ++this.widenings % 8 === 0 || this.size > 200_000;
    const bits = old.bits.map((width, place) => (marking[place] > old.limit[place] ? bitsFor(marking[place] * 2 ** (width - 1)) : width));
    const least = together ? Math.min(8, bits.reduce((most, width, place) => (width > old.bits[place] ? Math.max(most, width) : most), 1)) : 1;
    const layout = new Layout(bits.map((width, place) =>
      Math.max(bitsFor(marking[place]), old.bits[place], Math.min(width === wide ? wide : Math.max(width, least), bitsFor(this.limits[place])))));
    const stride = wordsAt + layout.words;
    const records = this.memory.ints(Math.ceil(this.size * 1.25 + 16) * stride);
    const unpacked = new Float64Array(marking.length);
    for (let index = 0; index < this.size; index++) {
      records[index * stride + hashAt] = this.records[index * oldStride + hashAt];
      records[index * stride + parentAt] = this.records[index * oldStride + parentAt];
      this.read(index, unpacked);
      layout.pack(unpacked, records, index * stride + wordsAt);
    }
    this.memory.release(this.records.byteLength);
    [this.layout, this.records, this.scratch] = [layout, records, new Int32Array(stride)];
  }
}
