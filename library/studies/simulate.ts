import { decline, Refusal } from '../../engine/net/refusal.js';
import { merge, Trial, type Experiment, type Simulated } from '../../engine/simulation/experiment.js';
import type { Reply } from '../workers/study-messages.js';
import { Crew, sharedNumber, threadsFor, type StudyOptions } from './crew.js';

/** Off the calling thread. One seed gives one result whatever the size of the crew, and so also one `Refusal`. */
export async function simulate(
  experiment: Experiment,
  options: StudyOptions = {},
  crew: Crew = new Crew(threadsFor(experiment.runs)),
): Promise<Simulated> {
  try {
    const trial = new Trial(experiment);
    const total = trial.emptyTally();
    const early = new Map<number, Reply>();
    let [due, furthest] = [0, 0];
    const onProgress = (stage: string, fraction: number = 0): void =>
      options.onProgress?.(stage, (furthest = Math.max(furthest, fraction)));
    await crew.run({ kind: 'simulate', experiment, queue: sharedNumber(), stop: sharedNumber() }, { ...options, onProgress }, (reply) => {
      if ('index' in reply) early.set(reply.index, reply);
      for (let next = early.get(due); next && total.isComplete; next = early.get(due)) {
        early.delete(due++);
        if (next.kind === 'refused') throw new Refusal(next.objection);
        if (next.kind === 'batch' && next.tally.runs > 0) merge(total, next.tally);
        if (next.kind === 'batch') total.isComplete = next.tally.isComplete;
      }
      return !total.isComplete;
    });
    return total.rows > 0 ? trial.result(total) : decline('Time ran out before the first sample.');
  } finally {
    crew.dismiss();
  }
}
