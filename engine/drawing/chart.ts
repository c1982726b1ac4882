/** A recording as a picture. */
import { extent, nice, ticks } from 'd3-array';
import { clipped, formatAmount } from '../net/wording.js';
import { bandOf, type Recording } from '../simulation/recording.js';
import { rounded } from './geometry.js';
import { textWidth } from './lettering.js';
import { detailSize, faintInk, ink, nameSize } from './look.js';
import type { Mark, Scene } from './marks.js';

export interface Chart {
  readonly title?: string;
  /** What the horizontal axis counts. */
  readonly axis: string;
  readonly simulated?: Recording;
  /** Dashed where it lies over a simulation. */
  readonly exact?: Recording;
}

/** After Okabe and Ito, so that they differ for every kind of colour vision. */
const colours = ['#0072B2', '#D55E00', '#009E73', '#CC79A7', '#E69F00', '#56B4E9', '#7F3C8D', '#555555'];
export const mostCurves: number = 2 * colours.length;

const frame = { width: 640, height: 380, top: 40, bottom: 48 };
const mostPoints = 4000;

type Point = readonly [x: number, y: number];

/** Of a long series, the lowest and the highest point of each short stretch. */
function thinned(points: readonly Point[]): readonly Point[] {
  const every = Math.ceil((2 * points.length) / mostPoints);
  if (every <= 2) return points;
  return Array.from({ length: Math.ceil(points.length / every) }, (_, index) => {
    const part = points.slice(index * every, (index + 1) * every).sort((a, b) => a[1] - b[1]);
    return [part[0], part[part.length - 1]].sort((a, b) => a[0] - b[0]);
  }).flat();
}

function pathOf(points: readonly Point[], isStepwise?: boolean): string {
  return points
    .map(([x, y], i) => {
      if (Number.isNaN(y)) return '';
      const isFirst = i === 0 || Number.isNaN(points[i - 1][1]);
      return isStepwise && !isFirst ? `H${rounded(x)}V${rounded(y)}` : `${isFirst ? 'M' : 'L'}${rounded(x)} ${rounded(y)}`;
    })
    .join('');
}

export function chartScene({ title, axis, simulated, exact }: Chart): Scene {
  const recordings = [simulated, exact].filter((recording) => recording !== undefined);
  const names = [...new Set(recordings.flatMap(({ series }) => series.map(({ name }) => name)))].slice(0, mostCurves);
  const curves = recordings.flatMap((recording) =>
    recording.series.filter(({ name }) => names.includes(name)).map((series) => ({ recording, series })),
  );
  const [first = 0, last = 1] = extent(recordings.flatMap(({ time }) => [time[0], time[time.length - 1]]));
  const [least = 0, most = 1] = extent(
    curves.flatMap(({ recording, series }) => [series.mean, ...bandOf(recording, series)].flatMap((values) => extent(values))) as number[],
  );
  const [low, high] = nice(Math.min(0, least), most > Math.min(0, least) ? most : most + 1, 6);
  const levels = ticks(low, high, 6);
  const left = 16 + Math.max(...levels.map((level) => textWidth(formatAmount(level), detailSize)));
  const x = (time: number): number => left + (frame.width * (time - first)) / (last - first || 1);
  const y = (value: number): number => frame.top + (frame.height * (high - value)) / (high - low);
  const [right, bottom] = [left + frame.width, frame.top + frame.height];
  const text = (content: string, atX: number, atY: number, anchor: 'start' | 'middle' | 'end', size: number = detailSize): Mark => ({
    kind: 'text',
    part: 'label',
    text: content,
    at: { x: atX, y: atY },
    anchor,
    size,
    fill: size === detailSize ? faintInk : ink,
  });
  const line = (data: string, stroke: string, dash?: Mark['dash']): Mark => ({ kind: 'path', part: 'line', data, stroke, dash });
  const colourOf = (name: string): string => colours[names.indexOf(name) % colours.length];
  const dashOf = (name: string): Mark['dash'] => (names.indexOf(name) >= colours.length ? [1.5, 2.5] : undefined);
  const pointsOf = ({ time }: Recording, values: readonly number[]): readonly Point[] =>
    thinned(values.map((value, row) => [x(time[row]), y(value)]));
  const legend = names.map((name) => clipped(name, 32));
  const notes = [
    ...((simulated?.runs ?? 0) > 1 ? [`mean of ${simulated?.runs} runs, with 95% bands`] : []),
    ...(simulated && exact ? ['dashed: exact'] : []),
  ];
  const marks: Mark[] = [
    ...levels.flatMap((level) => [
      line(`M${left} ${rounded(y(level))}H${right}`, '#E3E3E3'),
      text(formatAmount(level), left - 7, y(level) + 3.5, 'end'),
    ]),
    ...ticks(first, last, 8).flatMap((time) => [
      line(`M${rounded(x(time))} ${bottom}v4`, faintInk),
      text(formatAmount(time), x(time), bottom + 17, 'middle'),
    ]),
    line(`M${left} ${bottom}H${right}`, faintInk),
    text(axis, (left + right) / 2, bottom + 36, 'middle'),
    text(clipped(title ?? '', 50), left, 22, 'start', nameSize),
    text(notes.join('; '), right, 22, 'end'),
    ...curves.flatMap(({ recording, series }): Mark[] => {
      const [upper, lower] = bandOf(recording, series).map((values) => pointsOf(recording, values).filter(([, at]) => !Number.isNaN(at)));
      return upper?.length
        ? [{ kind: 'path', part: 'band', data: `${pathOf([...upper, ...lower.toReversed()])}Z`, fill: `${colourOf(series.name)}33` }]
        : [];
    }),
    ...curves.map(({ recording, series: { name, mean, isStepwise } }) =>
      line(pathOf(pointsOf(recording, mean), isStepwise), colourOf(name), simulated && recording === exact ? [6, 4] : dashOf(name)),
    ),
    ...names.flatMap((name, index) => [
      line(`M${right + 16} ${frame.top + 20 * index + 6}h18`, colourOf(name), dashOf(name)),
      text(legend[index], right + 40, frame.top + 20 * index + 10, 'start', nameSize),
    ]),
  ];
  const width = Math.ceil(right + 52 + Math.max(0, ...legend.map((name) => textWidth(name, nameSize))));
  return { title, corner: { x: 0, y: 0 }, width, height: bottom + frame.bottom, figures: [{ classes: 'chart', data: {}, marks }] };
}
