/** Writes a Net as `.petri` text. Constants and `let`s have been written out in a Net, so they stay so. */
import Fraction from 'fraction.js';
import type { Expression, Value, Written } from '../engine/net/expression.js';
import type { Claim, Formula } from '../engine/net/formula.js';
import { quoteName } from '../engine/net/names.js';
import type { Input, Net, Place, Transition } from '../engine/net/net.js';
import { declaredCounts } from '../engine/net/phases.js';
import { declaredName, isImmediate, type Bound, type Rate, type Timing } from '../engine/net/timing.js';
import { weighted } from '../engine/net/wording.js';
import { builtins } from './builtins.js';

/** How tightly each form binds. */
const Binding = { any: 0, or: 1, and: 2, not: 3, compare: 4, sum: 5, product: 6, sign: 7, power: 8, atom: 9 } as const;

const arithmeticBindings = {
  '+': Binding.sum,
  '-': Binding.sum,
  '*': Binding.product,
  '/': Binding.product,
  '%': Binding.product,
  '^': Binding.power,
} as const;

const transitionName = (net: Net, index: number): string => quoteName(declaredName(net.transitions[index]));

function side(net: Net, arcs: readonly Input[]): string {
  return (
    arcs
      .flatMap(({ place, weight, all }) => {
        const { name } = net.places[place];
        return all ? [...(weight > 1 ? [weighted(name, weight - 1)] : []), `all ${quoteName(name)}`] : [weighted(name, weight)];
      })
      .join(' + ') || 'none'
  );
}

function bound(net: Net, expression: Expression): [text: string, binding: number] {
  const inner = (operand: Expression, least: number): string => bracketed(bound(net, operand), least);
  switch (expression.kind) {
    case 'constant':
      return [String(expression.value), Number(expression.value) < 0 ? Binding.sign : Binding.atom];
    case 'tokens': {
      const { name, running } = net.places[expression.place];
      return [running === undefined ? quoteName(name) : `running(${quoteName(running)})`, Binding.atom];
    }
    case 'arithmetic':
      if (expression.isMassAction) return [`massAction(${inner(expression.first, Binding.any)})`, Binding.atom];
      return expression.rest.reduce(
        (left, { operator, operand }) => {
          const binding = arithmeticBindings[operator];
          return [
            operator === '^'
              ? `${bracketed(left, Binding.atom)}^${inner(operand, Binding.sign)}`
              : `${bracketed(left, binding)} ${operator} ${inner(operand, binding + 1)}`,
            binding,
          ];
        },
        bound(net, expression.first),
      );
    case 'call':
      return [`${expression.name}(${expression.operands.map((operand) => inner(operand, Binding.any)).join(', ')})`, Binding.atom];
    case 'compare':
      return [`${inner(expression.left, Binding.sum)} ${expression.operator} ${inner(expression.right, Binding.sum)}`, Binding.compare];
    case 'not':
      return [`not ${inner(expression.operand, Binding.not)}`, Binding.not];
    case 'and':
    case 'or':
      return [
        expression.operands.map((operand) => inner(operand, Binding.not)).join(` ${expression.kind} `) || String(expression.kind === 'and'),
        Binding[expression.kind],
      ];
    case 'if':
      if (expression.throughputOf !== undefined) return [`throughput(${transitionName(net, expression.throughputOf)})`, Binding.atom];
      return [
        `if ${inner(expression.condition, Binding.or)} then ${inner(expression.then, Binding.or)} else ${inner(expression.otherwise, Binding.any)}`,
        Binding.any,
      ];
    case 'enabled':
      return [
        `enabled(${transitionName(net, expression.transition)}${expression.branch === undefined ? '' : `/${expression.branch + 1}`})`,
        Binding.atom,
      ];
    case 'deadlock':
      return ['deadlock()', Binding.atom];
    case 'stuck':
      return bound(net, {
        kind: 'not',
        operand: { kind: 'or', operands: net.transitions.map((_, transition) => ({ kind: 'enabled', transition })) },
      });
    case 'marking':
      return [`marking(${side(net, expression.tokens)})`, Binding.atom];
  }
}

function bracketed([text, binding]: [string, number], least: number): string {
  return binding < least ? `(${text})` : text;
}

export function printExpression(net: Net, expression: Expression): string {
  return bound(net, expression)[0];
}

const quoted = (text: string): string => `"${text.replace(/["\\]/g, '\\$&').replace(/\r\n?|\n/g, '\\n')}"`;

function printFormula(net: Net, formula: Formula | Claim): string {
  const inner = (operand: Formula | Claim): string => printFormula(net, operand);
  switch (formula.kind) {
    case 'state':
      return bracketed(bound(net, formula.condition), Binding.or);
    case 'formula':
      return inner(formula.formula);
    case 'not':
      return `not (${inner(formula.operand)})`;
    case 'and':
    case 'or':
      return formula.operands.map((operand) => `(${inner(operand)})`).join(` ${formula.kind} `);
    case 'AG':
    case 'EF':
    case 'AF':
      if (formula.kind === 'AG' && formula.operand.kind === 'state' && formula.operand.condition.kind === 'not')
        return `never ${inner({ kind: 'state', condition: formula.operand.condition.operand })}`;
      return `${{ AG: 'always', EF: 'possibly', AF: 'eventually' }[formula.kind]} ${inner(formula.operand)}`;
    case 'AU':
    case 'EU':
      return `${formula.kind}(${inner(formula.hold)}, ${inner(formula.until)})`;
    case 'bounded':
      return `bounded(${formula.place === undefined ? '' : quoteName(net.places[formula.place].name)})`;
    case 'live':
      return `live(${formula.transition === undefined ? '' : transitionName(net, formula.transition)})`;
    default:
      return `${formula.kind}(${'operand' in formula ? inner(formula.operand) : ''})`;
  }
}

/** A fraction is written as a decimal number where that is exact. */
function printTime({ exact }: Bound): string {
  const decimal = new Fraction(exact).toString(30);
  return exact.includes('/') && !new Fraction(decimal.replace(/[()]/g, '')).equals(exact) ? exact.replace('/', ' / ') : decimal;
}

function timingClauses(transition: Transition, rateText: (rate: Rate) => string): string[] {
  if (!transition.timing) return [];
  const { low, high, rate, distribution } = transition.timing;
  if (rate) return [`rate ${rateText(rate)}`];
  if (distribution) return [`delay ${distribution.name}(${distribution.parameters.join(', ')})`];
  if (low.exact === high?.exact) return [isImmediate(transition) ? 'immediate' : `delay ${printTime(low)}`];
  const after = low.exact !== '0' || low.isOpen || !high ? [`after ${low.isOpen ? '> ' : ''}${printTime(low)}`] : [];
  return [[...after, ...(high ? [`deadline ${high.isOpen ? '< ' : ''}${printTime(high)}`] : [])].join(' ')];
}

function printTransition(net: Net, transition: Transition, textOf: (written: Written) => string): string {
  const { inputs, reads, inhibitors, resets, sets, guard, priority, weight, label, id, phase } = transition;
  const end = phase && net.transitions.findLast((other) => other.phase?.running === phase.running);
  const nameOf = (place: number): string => quoteName(net.places[place].name);
  const clause = (word: string, items: readonly string[]): string[] => (items.length > 0 ? [`${word} ${items.join(', ')}`] : []);
  const sides = [inputs, (end ?? transition).outputs].map((branches) => branches.map((arcs) => side(net, arcs)).join(' | '));
  return [
    `transition ${quoteName(declaredName(transition))}: ${sides.join(' -> ')}`,
    ...clause(
      'read',
      reads.map((arc) => side(net, [arc])),
    ),
    ...clause(
      'inhibit',
      inhibitors.map((arc) => side(net, [arc])),
    ),
    ...clause('reset', resets.map(nameOf)),
    ...clause(
      'set',
      sets.map(({ place, value }) => `${nameOf(place)} = ${textOf(value)}`),
    ),
    ...clause('when', guard ? [textOf(guard)] : []),
    ...timingClauses(transition, textOf),
    ...clause('duration', end ? [printTime((end.timing as Timing).low)] : []),
    ...clause('weight', weight ? [textOf(weight)] : []),
    ...clause('priority', priority === 0 ? [] : [String(priority)]),
    ...clause('label', label === undefined ? [] : [label === null ? 'none' : quoted(label)]),
    ...clause('id', id === undefined ? [] : [quoted(id)]),
  ].join('  ');
}

function printPlace({ name, initial, capacity, isReal, quantum, id }: Place): string {
  const clauses = Object.entries({ '=': initial || undefined, capacity, quantum, id: id === undefined ? id : quoted(id) });
  return `place ${quoteName(name)}${isReal ? ': real' : ''}${clauses.map(([word, value]) => (value === undefined ? '' : ` ${word} ${value}`)).join('')}`;
}

/** With `constants`, those are declared, and every expression is written as its own text, which may name them. */
export function printNet(net: Net, constants?: ReadonlyMap<string, Value>): string {
  const textOf = ({ expression, text }: Written): string => (constants ? text : printExpression(net, expression));
  const declared = declaredCounts(net);
  const checkName = (name: string): string => (quoteName(name) === name && !builtins.has(name) ? `${name}: ` : '');
  return [
    net.name === undefined ? [] : [`net ${quoteName(net.name)}`],
    [...(constants ?? [])].map(([name, value]) => `const ${quoteName(name)} = ${value}`),
    net.places.slice(0, declared.places).map(printPlace),
    net.transitions.slice(0, declared.transitions).map((transition) => printTransition(net, transition, textOf)),
    net.preferences.map(({ winner, loser }) => `prefer ${transitionName(net, winner)} over ${transitionName(net, loser)}`),
    net.lets.map((definition) => `let ${quoteName(definition.name)} = ${textOf(definition)}`),
    net.finals.map((final) => `final ${textOf(final)}`),
    net.checks.map(({ name, claim }) => `check ${checkName(name)}${printFormula(net, claim)}`),
  ]
    .filter((lines) => lines.length > 0)
    .map((lines) => `${lines.join('\n')}\n`)
    .join('\n');
}
