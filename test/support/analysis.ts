import loadHighs from 'highs';
import { Inquiry } from '../../engine/analysis/inquiry.js';
import { Memory } from '../../engine/analysis/memory.js';
import { portfolio } from '../../engine/analysis/portfolio.js';
import { properties } from '../../engine/analysis/report.js';
import { schedule } from '../../engine/analysis/schedule.js';
import { finish } from '../../engine/net/components.js';

export const highs = await loadHighs();

const everything = { properties, checks: true, faults: true, bounds: true };

/** Analyses on this thread. The clock ticks once for each step of work, so the outcome does not depend on the machine. */
export function analyse(net, { request = everything, techniques = portfolio, steps = 300, memoryBytes = 2 ** 28, onFailure } = {}) {
  const inquiry = new Inquiry(net, request);
  const failures = [];
  let ticks = 0;
  const host = {
    now: () => ticks,
    pulse: () => ++ticks < steps,
    solver: () => highs,
    onFailure: onFailure ?? ((error) => failures.push(error)),
  };
  const isDone = finish(schedule(inquiry, techniques, host, new Memory(memoryBytes)));
  if (failures.length > 0) throw failures[0];
  return inquiry.report({ kind: isDone ? 'done' : 'time' });
}
