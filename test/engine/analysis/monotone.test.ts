import fc from 'fast-check';
import { expect, test } from 'vitest';
import { portfolio } from '../../../engine/analysis/portfolio.js';
import { replay } from '../../../engine/semantics/replay.js';
import { analyse } from '../../support/analysis.js';
import { netOf, netTexts } from '../../support/nets.js';
import { explore, truth } from '../../support/reference.js';

const request = { properties: ['bounded', 'live', 'reversible'] };
const named = (name) => portfolio.find((technique) => technique.name === name);
const values = (text) => Object.values(analyse(netOf(text), { request, steps: 3000 }).properties).map(({ value }) => value);

test.each([
  ['place a = 1, b, c  transition t: a -> b + c  transition u: b -> a  transition v: 2*c -> none', [false, true, true]],
  ['place a = 1, b, c  transition t: a -> b + c  transition u: b -> a', [false, true, false]],
  ['place a = 1, b, c  transition t: a -> a + c  transition u: a + 3*c -> b  transition v: b -> b + c', [false, false, false]],
  [
    'place idle = 1, busy, queue  transition come: none -> queue  transition take: idle + queue -> busy  transition done: busy -> idle',
    [false, true, true],
  ],
])('bounded, live and reversible: %s', (text, expected) => expect(values(text)).toEqual(expected));

test('both techniques agree with brute force when they are made to work on bounded nets', () => {
  const eager = (name, kind) => ({ ...named(name), from: 1, share: ({ open }) => Number(open.has(kind)) });
  const techniques = [named('place invariant'), eager('undoing firings', 'reversible'), eager('backward coverability', 'live')];
  const methods = new Set();
  fc.assert(
    fc.property(fc.oneof(netTexts({ plain: true }), netTexts()), (text) => {
      const net = netOf(text);
      const { states, complete } = explore(net);
      fc.pre(complete);
      const right = truth(net, states).properties;
      for (const [key, { value, method, witness }] of Object.entries(analyse(net, { request, techniques, steps: 80 }).properties)) {
        if (value !== null) expect([key, value]).toEqual([key, right[key]]);
        if (witness) expect(replay(net, witness.trace).misfit).toBeUndefined();
        methods.add(`${method} ${value}`);
      }
    }),
  );
  expect([...methods]).toEqual(
    expect.arrayContaining(['undoing firings true', 'backward coverability true', 'backward coverability false']),
  );
});

test('no other technique contradicts them on unbounded nets', () => {
  const others = portfolio.filter(({ name }) => !['undoing firings', 'backward coverability'].includes(name));
  const ours = ['place invariant', 'coverability', 'undoing firings', 'backward coverability'].map(named);
  fc.assert(
    fc.property(netTexts({ plain: true }), (text) => {
      fc.pre(!explore(netOf(text)).complete);
      const [first, second] = [ours, others].map((techniques) => analyse(netOf(text), { request, techniques, steps: 60 }).properties);
      for (const key of ['live', 'reversible'])
        if (first[key].value !== null) expect([key, second[key].value]).not.toEqual([key, !first[key].value]);
    }),
    { numRuns: Math.ceil(fc.readConfigureGlobal().numRuns / 10) },
  );
});
