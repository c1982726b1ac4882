import type { Problem, Solution } from '../../engine/markov/solve.js';
import type { Net } from '../../engine/net/net.js';
import { Refusal } from '../../engine/net/refusal.js';
import type { Recording } from '../../engine/simulation/recording.js';
import { bytesForArrays } from '../analyser.js';
import { Crew, sharedNumber, type StudyOptions } from './crew.js';

/** Off the calling thread. Rejects with a `Refusal` that says why there is no solution. */
export async function solve(problem: Problem, options: StudyOptions = {}, crew: Crew = new Crew(1)): Promise<Solution> {
  let solution: Solution | undefined;
  await crew.run(
    { kind: 'solve', problem, memoryBytes: bytesForArrays(options.megabytes ?? 4096), stop: sharedNumber() },
    options,
    (reply) => {
      if (reply.kind === 'refused') throw new Refusal(reply.objection);
      if (reply.kind === 'solution') solution = reply.solution;
      return true;
    },
  );
  return solution as Solution;
}

/** The means of the places and the `let`s over time. */
export function recordingOf({ places, lets }: Net, times: readonly number[], { transient }: Solution): Recording {
  const rows = [...times.keys()].sort((a, b) => times[a] - times[b]);
  const series = (['places', 'lets'] as const).flatMap((kind) =>
    (kind === 'places' ? places : lets).map(({ name }, index) => ({ name, mean: rows.map((row) => transient[row][kind][index]) })),
  );
  return { time: rows.map((row) => times[row]), series, runs: 1 };
}
