/** The inputs above the plot. */
import type { Value } from '../../../engine/net/expression.js';
import { formatAmount } from '../../../engine/net/wording.js';
import type { Method } from '../../../engine/simulation/methods.js';
import { readNumber } from '../../../language/syntax/numbers.js';
import type { Settings } from '../../plot/messages.js';
import { byId, make } from '../dom.js';

const input = (id: string): HTMLInputElement => byId<HTMLInputElement>(id);

/** By name. One that the user has not changed follows the text. */
const constants = new Map<string, { readonly field: HTMLInputElement; isChanged: boolean }>();

function validated(field: HTMLInputElement, isValid: (value: number) => boolean): number {
  const value = readNumber(field.value.replace(/\s/g, '')) ?? NaN;
  field.setAttribute('aria-invalid', String(!isValid(value)));
  return value;
}

/** Nothing while an input is marked as invalid. */
export function readSettings(): Settings | undefined {
  const settings = {
    until: validated(input('until'), (value) => value > 0),
    runs: validated(input('runs'), (value) => Number.isSafeInteger(value) && value > 0),
    seed: validated(input('seed'), Number.isSafeInteger),
    method: byId<HTMLSelectElement>('method').value as Method,
    set: [...constants]
      .filter(([, { isChanged }]) => isChanged)
      .map(([name, { field }]): [string, Value] => [name, field.type === 'checkbox' ? field.checked : validated(field, Number.isFinite)]),
  };
  return byId('settings').querySelector('[aria-invalid="true"]') ? undefined : settings;
}

export function nextSeed(): void {
  input('seed').value = String((Number(input('seed').value) || 0) + 1);
}

function addConstant(name: string, value: Value): void {
  const field = Object.assign(make('input', ''), { type: typeof value === 'boolean' ? 'checkbox' : 'text', name, spellcheck: false });
  const entry = { field, isChanged: false };
  field.addEventListener('input', () => {
    entry.isChanged = field.type === 'checkbox' || field.value.trim() !== '';
    field.classList.toggle('changed', entry.isChanged);
    field.removeAttribute('aria-invalid');
  });
  constants.set(name, entry);
  byId('constants').append(Object.assign(make('label', '', `${name} `, field), { title: 'Empty it to go back to the value in the text' }));
}

export function showConstants(values: readonly (readonly [string, Value])[]): void {
  const current = new Map(values);
  for (const [name, { field }] of constants) {
    if (current.has(name) && (field.type === 'checkbox') === (typeof current.get(name) === 'boolean')) continue;
    field.parentElement?.remove();
    constants.delete(name);
  }
  for (const [name, value] of values.slice(0, 100)) {
    if (!constants.has(name)) addConstant(name, value);
    const entry = constants.get(name);
    if (!entry || entry.isChanged) continue;
    if (typeof value === 'boolean') entry.field.checked = value;
    else entry.field[entry.field === document.activeElement ? 'placeholder' : 'value'] = formatAmount(value);
  }
}

export function connectSettings(onChange: () => void): void {
  byId('settings').addEventListener('change', onChange);
  byId('settings').addEventListener('submit', (event) => event.preventDefault());
}
