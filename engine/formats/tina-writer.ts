/** Writes Tina's .net format. */
import type { Arc } from '../net/expression.js';
import { movesByTransition, movesOf, type Move } from '../net/moves.js';
import { quoteName } from '../net/names.js';
import type { Net, Transition } from '../net/net.js';
import { rivalsOf } from '../net/ranking.js';
import { ticksOf } from '../net/ticks.js';
import { declaredName, isImmediate, isUntimed } from '../net/timing.js';
import { counted, listed } from '../net/wording.js';
import { rulesOf } from '../semantics/rules.js';
import type { Exported, Loss } from './imported.js';
import { braced } from './tina-tokens.js';

function lossesOf(transition: Transition, index: number): Loss[] {
  const { inputs, outputs, resets, sets, guard, timing, weight, phase, on, action } = transition;
  const lost = (isThere: unknown, what: string, changesBehaviour: boolean = true): Loss[] =>
    isThere ? [{ transition: index, changesBehaviour, message: `${quoteName(declaredName(transition))} ${what}.` }] : [];
  const hasClock = !isUntimed(transition) && !isImmediate(transition);
  return [
    ...lost(guard, "loses its 'when'"),
    ...lost(resets.length > 0, "loses its 'reset'"),
    ...lost(sets.length > 0, "loses its 'set'"),
    ...lost(
      inputs.flat().some(({ all }) => all),
      "takes single tokens instead of 'all'",
    ),
    ...lost(timing?.rate ?? timing?.distribution, `keeps only the window of its '${timing?.text}'`),
    ...lost(weight, "loses its 'weight'"),
    ...lost(on, 'no longer waits for its input', false),
    ...lost(action !== undefined && phase?.kind === 'start', 'loses its action', false),
    ...lost(phase?.kind === 'end' && timing, 'ends its runs one after the other, instead of side by side'),
    ...lost(
      inputs.length * outputs.length > 1,
      `becomes one transition for each branch${hasClock ? ', each with a clock of its own' : ''}`,
      hasClock,
    ),
  ];
}

function losses(net: Net): Loss[] {
  const { perSecond, isExact } = ticksOf(net);
  const declared = [
    [net.checks, 'check'],
    [net.finals, "'final'"],
    [net.lets, "'let'"],
  ] as const;
  const parts = declared.filter(([list]) => list.length > 0).map(([list, noun]) => counted(list.length, noun));
  return [
    ...(parts.length > 0 ? [{ message: `Left out: ${listed(parts)}.`, changesBehaviour: false }] : []),
    ...(perSecond > 1
      ? [{ message: `Times are whole numbers there, so they are given in 1/${perSecond} s.`, changesBehaviour: false }]
      : []),
    ...(isExact ? [] : [{ message: 'Times are rounded to whole seconds.', changesBehaviour: true }]),
    ...net.places.flatMap(({ name, isReal, capacity, role }, place): Loss[] => [
      ...(role === 'external' ? [{ place, changesBehaviour: true, message: `${quoteName(name)} is no longer fed from outside.` }] : []),
      ...(isReal ? [{ place, changesBehaviour: true, message: `${quoteName(name)} holds tokens instead of an amount.` }] : []),
      ...(capacity === undefined
        ? []
        : [{ place, changesBehaviour: false, message: `The capacity of ${quoteName(name)} becomes inhibitor arcs.` }]),
    ]),
    ...net.transitions.flatMap(lossesOf),
  ];
}

export function writeTina(net: Net): Exported {
  const { spans } = ticksOf(net);
  const arcs = (list: readonly Arc[], sign: string): string[] =>
    list.map(({ place, weight }) => braced(net.places[place].name) + (sign === '*' && weight === 1 ? '' : sign + weight));
  const line = ({ index, name, transition, inputs, outputs }: Move): string => {
    const { label, reads } = net.transitions[transition];
    const { low, isLowOpen, high, isHighOpen } = spans[transition];
    const interval = `${isLowOpen ? ']' : '['}${Math.round(low)},${high === Infinity ? 'w' : Math.round(high)}${isHighOpen ? '[' : ']'}`;
    // No count is below 0, and the format has no such arc. Needing a token and its absence says the same.
    const { below } = rulesOf(net)[index];
    const never = below.filter(({ weight }) => weight === 0).map(({ place }) => ({ place, weight: 1 }));
    return [
      `tr ${braced(name)}`,
      ...(label ? [`: ${braced(label)}`] : []),
      ...(interval === '[0,w[' ? [] : [interval]),
      ...arcs(inputs, '*'),
      ...arcs([...reads, ...never], '?'),
      ...arcs([...below.filter(({ weight }) => weight > 0), ...never], '?-'),
      '->',
      ...arcs(outputs, '*'),
    ].join(' ');
  };
  const names = (transitions: readonly number[]): string =>
    transitions.flatMap((each) => movesByTransition(net)[each].map(({ name }) => braced(name))).join(' ');
  const byRivals = new Map<string, number[]>();
  net.transitions.forEach((_, transition) => {
    const rivals = names(rivalsOf(net, transition).toSorted((a, b) => a - b));
    if (rivals !== '') byRivals.set(rivals, [...(byRivals.get(rivals) ?? []), transition]);
  });
  const lines = [
    ...(net.name === undefined ? [] : [`net ${braced(net.name)}`]),
    ...net.places.map(({ name, initial }) => `pl ${braced(name)}${initial >= 1 ? ` (${Math.floor(initial)})` : ''}`),
    ...movesOf(net).map(line),
    ...[...byRivals].map(([rivals, losers]) => `pr ${rivals} > ${names(losers)}`),
  ];
  return { text: lines.map((text) => `${text}\n`).join(''), losses: losses(net) };
}
