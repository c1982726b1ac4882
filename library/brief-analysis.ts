/** An analysis on the calling thread, for a command whose time is so short that starting a thread would take much of it. */
import { runInNewContext } from 'node:vm';
import { Inquiry } from '../engine/analysis/inquiry.js';
import { Memory } from '../engine/analysis/memory.js';
import { portfolio } from '../engine/analysis/portfolio.js';
import type { Report, Request } from '../engine/analysis/report.js';
import { schedule } from '../engine/analysis/schedule.js';
import type { Net } from '../engine/net/net.js';
import { solver, solverLoading } from './solver.js';

/** How long a step that cannot yield may run past the end. */
const graceMilliseconds = 100;

/** Gives nothing if it had to be broken off. */
function withWatchdog<Result>(milliseconds: number, work: () => Result): Result | undefined {
  try {
    return runInNewContext('work()', { work }, { timeout: Math.ceil(Math.max(0, milliseconds) + graceMilliseconds) }) as Result;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ERR_SCRIPT_EXECUTION_TIMEOUT') return undefined;
    throw error;
  }
}

/** `end` is a time of `performance.now()`. */
export async function analyseBriefly(net: Net, request: Request, end: number, memoryBytes: number): Promise<Report> {
  const inquiry = new Inquiry(net, request);
  const now = (): number => performance.now();
  const steps = schedule(inquiry, portfolio, { now, pulse: () => now() < end, solver }, new Memory(memoryBytes));
  const untilSolverIsWanted = (): IteratorResult<void, boolean> => {
    let step = steps.next();
    while (!step.done && !solverLoading()) step = steps.next();
    return step;
  };
  while (now() < end) {
    const step = withWatchdog(end - now(), untilSolverIsWanted);
    if (!step || step.done) return inquiry.report({ kind: step?.value ? 'done' : 'time' });
    await solverLoading();
  }
  return inquiry.report({ kind: 'time' });
}
