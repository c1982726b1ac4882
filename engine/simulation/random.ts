import { xoroshiro128plus, xoroshiro128plusFromState } from 'pure-rand/generator/xoroshiro128plus';
import type { RandomGenerator } from 'pure-rand/types/RandomGenerator';

export type RandomState = readonly number[];

/** A seeded generator whose state can be saved and restored. */
export class Random {
  private generator: RandomGenerator;

  constructor(seed: number) {
    const generator = xoroshiro128plus(seed ^ Math.floor(seed / 2 ** 32));
    // Seeds that are close give first outputs that are close. A jump parts them.
    generator.jump();
    this.generator = generator;
  }

  get state(): RandomState {
    return this.generator.getState();
  }

  set state(state: RandomState) {
    this.generator = xoroshiro128plusFromState(state);
  }

  /** In [0, 1). */
  fraction(): number {
    return (this.generator.next() >>> 0) / 2 ** 32;
  }

  /** A whole number in [0, count). */
  below(count: number): number {
    return Math.floor(this.fraction() * count);
  }
}
