import { Inquiry } from '../../engine/analysis/inquiry.js';
import { portfolio } from '../../engine/analysis/portfolio.js';
import { properties } from '../../engine/analysis/report.js';
import { investigate } from '../../engine/analysis/schedule.js';

export const everything = { properties, checks: true, faults: true, bounds: true };

/** Analyses on this thread. The clock ticks once for each step of work, so the outcome does not depend on the machine. */
export function analyse(net, { request = everything, techniques = portfolio, steps = 60, memoryBytes = 2 ** 28 } = {}) {
  const inquiry = new Inquiry(net, request);
  const failures = [];
  let ticks = 0;
  const ending = investigate(inquiry, techniques, { now: () => ticks, pulse: () => ++ticks < steps, memoryBytes, onFailure: (error) => failures.push(error) });
  if (failures.length > 0) throw failures[0];
  return inquiry.report(ending);
}
