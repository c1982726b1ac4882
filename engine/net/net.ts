import type { Arc, Written } from './expression.js';
import type { Claim } from './formula.js';
import type { Timing } from './timing.js';

/** Plain immutable data that survives structured cloning. Places and transitions are identified by their index. */
export interface Net {
  readonly name?: string;
  readonly places: readonly Place[];
  readonly transitions: readonly Transition[];
  readonly preferences: readonly Preference[];
  readonly lets: readonly Let[];
  /** Alternatives: stopping where one holds is no deadlock. */
  readonly finals: readonly Written[];
  readonly checks: readonly Check[];
}

export interface Place {
  readonly name: string;
  readonly initial: number;
  readonly capacity?: number;
  /** It holds an amount instead of tokens. */
  readonly isReal?: boolean;
  /** What one firing moves of that amount, when everything is made to fire. */
  readonly quantum?: number;
  /** It was not declared, but counts how often the transition of this name is running. */
  readonly running?: string;
  /** Another tool's identifier. */
  readonly id?: string;
}

export interface Input extends Arc {
  /** Needs `weight` tokens and takes all there are. */
  readonly all?: boolean;
}

export interface Assignment {
  readonly place: number;
  readonly value: Written;
}

/** A place occurs at most once in each list of arcs. */
export interface Transition {
  readonly name: string;
  /** One list for each branch, and at least one branch. */
  readonly inputs: readonly (readonly Input[])[];
  readonly outputs: readonly (readonly Arc[])[];
  readonly reads: readonly Arc[];
  /** The place must hold fewer than `weight` tokens. */
  readonly inhibitors: readonly Arc[];
  readonly resets: readonly number[];
  readonly sets: readonly Assignment[];
  readonly guard?: Written;
  readonly priority: number;
  readonly timing?: Timing;
  /** Its share in a tie during a run; 1 if missing. */
  readonly weight?: Written;
  /** It is one half of a transition that takes time, and that place lies between the two. */
  readonly phase?: { readonly kind: 'start' | 'end'; readonly running: number };
  /** The event's name where it differs from the transition's; `null` is a silent transition. */
  readonly label?: string | null;
  readonly id?: string;
}

export interface Preference {
  readonly winner: number;
  readonly loser: number;
}

export interface Let extends Written {
  readonly name: string;
}

export interface Check {
  readonly name: string;
  readonly claim: Claim;
  /** Indexes `SourceMap.expressions`. */
  readonly origin?: number;
}

/** Token counts by place index. */
export type Marking = ArrayLike<number>;

export const maxTokens: number = Number.MAX_SAFE_INTEGER;

export const emptyNet: Net = { places: [], transitions: [], preferences: [], lets: [], finals: [], checks: [] };

export function plainTransition(name: string, inputs: readonly Input[], outputs: readonly Arc[]): Transition {
  return { name, inputs: [inputs], outputs: [outputs], reads: [], inhibitors: [], resets: [], sets: [], priority: 0 };
}

export function initialMarking(net: Net): number[] {
  return net.places.map((place) => place.initial);
}

/** One arc for each place, in order of first mention. */
export function mergeArcs(arcs: readonly Input[], combine: (a: number, b: number) => number = (a, b) => a + b): Input[] {
  if (arcs.length < 2) return [...arcs];
  const merged = new Map<number, Input>();
  for (const arc of arcs) {
    const earlier = merged.get(arc.place);
    merged.set(arc.place, earlier ? { ...earlier, ...arc, weight: combine(earlier.weight, arc.weight) } : arc);
  }
  return [...merged.values()];
}

/** Remembers what `derive` gives for each immutable object, for as long as that object lives. */
export function derived<Key extends object, Result>(derive: (key: Key) => Result): (key: Key) => Result {
  const results = new WeakMap<Key, Result>();
  return (key) => {
    if (!results.has(key)) results.set(key, derive(key));
    return results.get(key) as Result;
  };
}
