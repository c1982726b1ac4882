import { derived, type Net } from '../../net/net.js';
import { rulesOf } from '../../semantics/rules.js';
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
