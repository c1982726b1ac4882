import { movesOf, type Move } from '../../engine/net/moves.js';
import { nameMarking } from '../../engine/net/names.js';
import type { Timeline } from '../../engine/simulation/timeline.js';
import type { Firing, RunState } from '../protocol.js';
import { clockAt } from './clock.js';
import { describeStep, fireableMoves, lastChanges } from './inspection.js';
import type { Run } from './run.js';

const mostRows = 5;
const stepsAround = 30;

/** The pinned place, then those that swing the most. Rows keep the order of the net, so that they do not jump about. */
function chart(timeline: Timeline, pinned: string | undefined): RunState['chart'] {
  const { places } = timeline.net;
  const samples = timeline.samples(places.length > 5000 ? 20 : 200);
  const interest = places.map(({ name }, place) => {
    let low = Infinity;
    let high = 0;
    for (const { marking } of samples) [low, high] = [Math.min(low, marking[place]), Math.max(high, marking[place])];
    return name === pinned ? Infinity : high - low + (high > 0 ? 0.5 : 0);
  });
  const chosen = places
    .map((_, place) => place)
    .sort((a, b) => interest[b] - interest[a] || a - b)
    .slice(0, mostRows)
    .sort((a, b) => a - b);
  return {
    positions: samples.map(({ position }) => position),
    rows: chosen.map((place) => ({ place: places[place].name, counts: samples.map(({ marking }) => marking[place]) })),
  };
}

function steps(timeline: Timeline): RunState['steps'] {
  const { loop, position } = timeline;
  const from = Math.max(0, position - stepsAround);
  return timeline.stepsBetween(from, position + stepsAround).map((step, index) => {
    const at = from + index;
    const startsRound = loop && at >= loop.from && at < loop.until && (at - loop.from) % loop.moves.length === 0;
    return {
      position: at + 1,
      name: describeStep(timeline, step),
      round: startsRound ? (at - loop.from) / loop.moves.length + 1 : undefined,
    };
  });
}

export function runState({ timeline, activity, stop }: Run, pinned?: string): RunState {
  const { net, now, position, length } = timeline;
  const firing = ({ name, transition, branch }: Move): Firing => ({ name, transition: net.transitions[transition].name, branch });
  const kind = stop.situation?.kind;
  return {
    activity,
    position,
    length,
    marking: nameMarking(net, now.marking),
    changed: activity === 'running' ? [] : [...lastChanges(timeline, now).keys()].map((place) => net.places[place].name),
    fireable: fireableMoves(timeline, now).map(firing),
    last: typeof now.last === 'number' ? firing(movesOf(net)[now.last]) : undefined,
    next: now.upcoming === undefined ? undefined : describeStep(timeline, { step: now.upcoming }),
    clock: clockAt(net, now),
    note:
      activity === 'stopped' && stop.text
        ? { severity: kind === 'deadlock' ? 'warning' : kind === 'check' || kind === 'invalid' ? 'error' : 'info', text: stop.text }
        : undefined,
    steps: activity === 'running' ? [] : steps(timeline),
    chart: chart(timeline, pinned),
  };
}
