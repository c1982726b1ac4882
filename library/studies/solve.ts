import type { Measures, Problem, Solution } from '../../engine/markov/solve.js';
import { isMeasured, outlineOf } from '../../engine/net/folding.js';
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

/** By name: the places, the `var`s that have a mean, and the `let`s. */
export function meansOf(net: Net, means: Pick<Measures, 'places' | 'lets'>): [name: string, mean: number][] {
  const { places, lets } = outlineOf(net);
  return [
    ...places.flatMap((place, index): [string, number][] => (isMeasured(place) ? [[place.name, means.places[index]]] : [])),
    ...lets.map(({ name }, index): [string, number] => [name, means.lets[index]]),
  ];
}

/** The means of the places and the `let`s over time. */
export function recordingOf(net: Net, times: readonly number[], { transient }: Solution): Recording {
  const rows = [...times.keys()].sort((a, b) => times[a] - times[b]);
  const series = meansOf(net, transient[0] ?? { places: [], lets: [] }).map(([name]) => ({ name, mean: [] as number[] }));
  for (const row of rows) meansOf(net, transient[row]).forEach(([, mean], column) => series[column].mean.push(mean));
  return { time: rows.map((row) => times[row]), series, runs: 1 };
}
