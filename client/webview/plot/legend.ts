/** The table under the plot: a row for each series, with its values at the pointer or at the end. */
import { formatTime } from '../../../engine/net/wording.js';
import { confidence, type Recording } from '../../../engine/simulation/recording.js';
import { byId, make, makeButton } from '../dom.js';
import { colourOf, type Shown } from './curves.js';

const number = (value: number | null | undefined, digits: number = 5): string =>
  typeof value === 'number' ? String(Number(value.toPrecision(digits))) : '–';

function valueIn(recording: Recording, name: string, time: number = Infinity): string {
  const series = recording.series.find((each) => each.name === name);
  const row = Math.max(
    0,
    recording.time.findLastIndex((at) => at <= time),
  );
  const half = series && confidence(recording, series)?.[row];
  return number(series?.mean[row]) + (half ? ` ± ${number(half, 2)}` : '');
}

/** `steady` is parallel to the exact series. Returns what shows the values at another time. */
export function showLegend(
  shown: Shown,
  steady: readonly number[] | undefined,
  onToggle: (name: string, isAlone: boolean) => void,
): (time?: number) => void {
  const { simulated, exact, names, hidden } = shown;
  const columns = [simulated, exact].filter((recording) => recording !== undefined);
  const focused = document.activeElement?.closest('#legend') ? document.activeElement.textContent : undefined;
  const when = make('th', '');
  const titles = [...columns.map((recording) => (recording === exact ? 'Exact' : 'Simulated')), ...(steady ? ['Steady state'] : [])];
  const rows = names.map((name, index) => {
    const swatch = make('span', 'swatch');
    const button = makeButton('series', name, (event) => onToggle(name, event.ctrlKey || event.metaKey || event.altKey));
    swatch.style.background = colourOf(index);
    button.prepend(swatch);
    Object.assign(button, { ariaPressed: String(!hidden.has(name)), title: 'Click to show or hide it; with Ctrl, to show it alone' });
    const cells = columns.map(() => make('td', ''));
    const last = steady ? [make('td', '', number(steady[exact?.series.findIndex((each) => each.name === name) ?? -1]))] : [];
    return { name, button, cells, row: make('tr', '', make('td', '', button), ...cells, ...last) };
  });
  const heading = make('tr', '', when, ...titles.map((title) => make('th', '', title)));
  byId('legend').replaceChildren(...(columns.length > 0 ? [heading] : []), ...rows.map(({ row }) => row));
  rows.find(({ name }) => name === focused)?.button.focus();
  const showAt = (time?: number): void => {
    when.textContent = `At ${formatTime(time ?? columns.at(0)?.time.at(-1) ?? 0)}`;
    for (const { name, cells } of rows) cells.forEach((cell, column) => (cell.textContent = valueIn(columns[column], name, time)));
  };
  showAt();
  return showAt;
}
