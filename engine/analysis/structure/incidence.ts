import { derived, type Net } from '../../net/net.js';
import { rulesOf } from '../../semantics/rules.js';
import { flowsOf, type Flow } from './flows.js';
import { semiflows, type Semiflows } from './semiflows.js';
import type { Sparse } from './sparse.js';

/** For each place, what each move adds to it. A place that some move resets or sets has no such row. */
export const placeRows: (net: Net) => readonly (Sparse | undefined)[] = derived((net) => {
  const rows = net.places.map((): { keys: number[]; values: number[] } | undefined => ({ keys: [], values: [] }));
  rulesOf(net).forEach(({ changes, overwrites }, move) => {
    for (const { place } of overwrites) rows[place] = undefined;
    for (const { place, weight } of changes) {
      rows[place]?.keys.push(move);
      rows[place]?.values.push(weight);
    }
  });
  return rows;
});

/** Long work on a net that several techniques need. Whoever asks carries it on, and all get the one result. */
export function sharedWork<Result>(begin: (net: Net) => Generator<void, Result>): (net: Net) => Generator<void, Result> {
  const stateOf = derived((net: Net): { work: Generator<void, Result>; result?: { value: Result } } => ({ work: begin(net) }));
  return function* (net) {
    const state = stateOf(net);
    while (!state.result) {
      const step = state.work.next();
      if (step.done) state.result = step;
      else yield;
    }
    return state.result.value;
  };
}

export const placeSemiflows: (net: Net) => Generator<void, Semiflows> = sharedWork((net) => semiflows(placeRows(net), rulesOf(net).length));
export const placeFlows: (net: Net) => Generator<void, Flow[] | undefined> = sharedWork((net) =>
  flowsOf(placeRows(net), rulesOf(net).length),
);
