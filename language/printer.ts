/** Writes a Net as `.petri` text. Constants and `let`s have been written out in a Net, so they stay so. */
import type { Expression } from '../engine/net/expression.js';
import { quoteName } from '../engine/net/names.js';
import type { Input, Net, Transition } from '../engine/net/net.js';
import { weighted } from '../engine/net/wording.js';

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
    case 'tokens':
      return [quoteName(net.places[expression.place].name), Binding.atom];
    case 'arithmetic':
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
      return [
        `if ${inner(expression.condition, Binding.or)} then ${inner(expression.then, Binding.or)} else ${inner(expression.otherwise, Binding.any)}`,
        Binding.any,
      ];
    case 'enabled':
      return [
        `enabled(${quoteName(net.transitions[expression.transition].name)}${expression.branch === undefined ? '' : `/${expression.branch + 1}`})`,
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

function printTransition(net: Net, { name, inputs, outputs, reads, inhibitors, resets, sets, guard, priority }: Transition): string {
  const nameOf = (place: number): string => quoteName(net.places[place].name);
  const clauses = Object.entries({
    read: reads.map((arc) => side(net, [arc])),
    inhibit: inhibitors.map((arc) => side(net, [arc])),
    reset: resets.map(nameOf),
    set: sets.map(({ place, value }) => `${nameOf(place)} = ${printExpression(net, value.expression)}`),
    when: guard ? [printExpression(net, guard.expression)] : [],
    priority: priority === 0 ? [] : [priority],
  }).map(([word, items]) => (items.length > 0 ? `  ${word} ${items.join(', ')}` : ''));
  return `transition ${quoteName(name)}: ${[inputs, outputs].map((branches) => branches.map((arcs) => side(net, arcs)).join(' | ')).join(' -> ')}${clauses.join('')}`;
}

/** Everything that decides how the net behaves: not its checks, `let`s, labels or ids. */
export function printBehaviour(net: Net): string {
  const transitionName = (index: number): string => quoteName(net.transitions[index].name);
  return [
    net.name === undefined ? [] : [`net ${quoteName(net.name)}`],
    net.places.map(
      ({ name, initial, capacity }) =>
        `place ${quoteName(name)}${initial > 0 ? ` = ${initial}` : ''}${capacity === undefined ? '' : ` capacity ${capacity}`}`,
    ),
    net.transitions.map((transition) => printTransition(net, transition)),
    net.preferences.map(({ winner, loser }) => `prefer ${transitionName(winner)} over ${transitionName(loser)}`),
    net.finals.map(({ expression }) => `final ${printExpression(net, expression)}`),
  ]
    .filter((lines) => lines.length > 0)
    .map((lines) => `${lines.join('\n')}\n`)
    .join('\n');
}
