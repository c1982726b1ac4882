/**
 * Successor code for one net and one layout. The text holds only numbers and the names in this file.
 * It does the markings in which nothing new is to be seen, which are nearly all, and leaves the others to the general code.
 */
import type { Rule } from '../../semantics/rules.js';
import type { Observer } from '../observer.js';
import { wide, type Layout } from './layout.js';
import { hashAt, hashFactor, parentAt, wordsAt } from './store.js';

/**
 * Expands markings from `from`, up to `to` or until `room` successors are in the batch. Returns the index of the first that it did not
 * expand, and leaves the number of successors in `count[0]`.
 */
export type Expander = (records: Int32Array, from: number, to: number, batch: Int32Array, room: number, count: Int32Array) => number;

/** V8 does not optimise longer functions, and then the tables are faster. */
const mostStatements = 2200;

export function hashChangeOf({ changes }: Rule): number {
  return changes.reduce((sum, { place, weight }) => (sum + Math.imul(weight, hashFactor(place))) | 0, 0);
}

/** Gives nothing for a net with guards or overwrites, or one that is too large. The net must have no ranking. */
export function generateExpander(rules: readonly Rule[], layout: Layout, { most, fewest, fired, sums }: Observer): Expander | undefined {
  const { bits, word, shift, limit, words } = layout;
  const stride = wordsAt + words;
  const size = 2 * bits.length + rules.reduce((sum, { needs, below }) => sum + 4 + words + needs.length + below.length, 0);
  if (size > mostStatements || bits.includes(wide) || rules.some(({ guard, overwrites }) => guard || overwrites.length > 0))
    return undefined;
  const each = (count: number, line: (index: number) => string): string =>
    Array.from({ length: count }, (_, index) => line(index)).join('');

  const emit = (rule: Rule, move: number): string => {
    const tests = [
      ...rule.needs.map(({ place, weight }) => `p${place}>=${weight}`),
      ...rule.below.map(({ place, weight }) => `p${place}<${weight}`),
    ];
    const overflows = rule.changes.filter(({ weight }) => weight > 0).map(({ place, weight }) => `||p${place}>${limit[place] - weight}`);
    const changes = new Int32Array(words);
    for (const { place, weight } of rule.changes) changes[word[place]] += weight << shift[place];
    return (
      `if(${tests.join('&&') || 'true'}){if(fired[${move}]===0${overflows.join('')})break;` +
      `batch[b+${hashAt}]=hash+${hashChangeOf(rule)}|0;batch[b+${parentAt}]=i;${each(words, (w) => `batch[b+${wordsAt + w}]=w${w}+${changes[w]}|0;`)}b+=${stride};}\n`
    );
  };
  const source = `return function(records,from,to,batch,room,count){
    ${each(bits.length, (p) => `const most${p}=most[${p}]|0,fewest${p}=fewest[${p}]|0;`)}${each(sums.length, (s) => `const sum${s}=sums[${s}].most;`)}
    let i=from,done=0;
    for(const end=room*${stride};i<to&&done<end;i++){
      const at=i*${stride},hash=records[at+${hashAt}];let b=done;
      ${each(words, (w) => `const w${w}=records[at+${wordsAt + w}];`)}
      ${each(bits.length, (p) => `const p${p}=w${word[p]}>>>${shift[p]}&${limit[p]};if(p${p}>most${p}||p${p}<fewest${p})break;`)}
      ${each(sums.length, (s) => `if(0${sums[s].quantity.places.map((place) => `+p${place}`).join('')}>sum${s})break;`)}
      ${rules.map(emit).join('')}
      if(b===done)break;
      done=b;
    }
    count[0]=done/${stride};
    return i;
  }`;
  return new Function('most', 'fewest', 'fired', 'sums', source)(most, fewest, fired, sums) as Expander;
}
