import { expect, test } from 'vitest';
import { analyse } from '../../support/analysis.js';
import { netOf } from '../../support/nets.js';

const bounds = (text) => analyse(netOf(text)).faults.places.map(({ bounded }) => bounded);

test.each([
  ['an inhibitor', 'place p transition t: none -> p inhibit 3*p'],
  ['a capacity', 'place p capacity 3 transition t: none -> p'],
  ['a guard', 'place p transition t: none -> p when p * p < 9'],
  ['a reset', 'place p transition t: none -> p reset p'],
  ['a priority', 'place p transition t: none -> p transition u: 3*p -> none priority 1'],
  ['a preference', 'place p transition t: none -> p transition u: 3*p -> none prefer u over t'],
])('a covering marking proves nothing against %s', (_, text) => expect(bounds(text)[0].value).toBe(true));

test.each([
  ['an inhibitor on another transition', 'place p transition t: none -> p transition u: none -> none inhibit p'],
  ['a guard that growth keeps true', 'place p = 1 transition t: none -> p when p > 0'],
  ['a reset that need not fire', 'place p transition t: none -> p transition u: none -> none reset p'],
  ['a counter made with set', 'place p transition t: none -> none set p = p + 1'],
  ['a rival that stays disabled', 'place p, q transition t: none -> p transition u: p + q -> none priority 1'],
])('a pump is found despite %s', (_, text) =>
  expect(bounds(text)[0]).toMatchObject({ value: false, witness: { cycle: ['t'], place: 'p' } }),
);

test('a place that is filled from an unbounded one gets a cycle that refills that too', () => {
  expect(bounds('place a, b transition make: none -> a transition pass: 2*a -> b')[1].witness).toMatchObject({
    cycle: ['make', 'make', 'pass'],
    place: 'b',
  });
});

test('where no one cycle can go on for ever, the witness says what feeds it', () => {
  const [, , , b] = bounds(
    'place first = 1, second, a, b transition make: first -> first + a transition turn: first -> second transition pass: second + a -> second + b',
  );
  expect(b.witness).toMatchObject({ cycle: ['pass'], place: 'b', fedBy: ['a'] });
});

test('growth beyond exact counts is unknown, not wrapped', () => {
  const report = analyse(netOf('place p = 2 transition t: none -> none set p = p * p'));
  expect(report.properties.states).toEqual({ value: null, reason: expect.stringContaining('2^53') });
  expect(report.invalid).toBeUndefined();
});
