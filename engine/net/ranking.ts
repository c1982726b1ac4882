import { derived, type Net } from './net.js';

/** Whether any transition outranks another. */
export const isRanked: (net: Net) => boolean = derived(
  (net) => net.preferences.length > 0 || net.transitions.some(({ priority }) => priority !== net.transitions[0].priority),
);

/** For each transition, those that it is directly preferred over. */
export const losersOf: (net: Net) => readonly (readonly number[])[] = derived((net) => {
  const losers = net.transitions.map((): number[] => []);
  for (const { winner, loser } of net.preferences) losers[winner].push(loser);
  return losers;
});

const winnersOf: (net: Net) => readonly (readonly number[])[] = derived((net) => {
  const winners = net.transitions.map((): number[] => []);
  for (const { winner, loser } of net.preferences) winners[loser].push(winner);
  return winners;
});

/**
 * The transitions that outrank this one. In a ranking without cycles no preference runs against the priorities,
 * so chains that mix the two add nothing.
 */
export function superiorsOf(net: Net, transition: number): number[] {
  if (!isRanked(net)) return [];
  const found = new Set(winnersOf(net)[transition]);
  for (const winner of found) for (const above of winnersOf(net)[winner]) found.add(above);
  net.transitions.forEach(({ priority }, other) => {
    if (priority > net.transitions[transition].priority) found.add(other);
  });
  return [...found];
}
