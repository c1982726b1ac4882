/** Turns an expression into a function. The generated text holds only indices, numbers and the names in this file. */
import { mathFunctions, type Arc, type ArithmeticOperator, type Expression, type Value } from '../net/expression.js';
import { movesMeant } from '../net/moves.js';
import { maxTokens, type Net } from '../net/net.js';
import { functions, operators, Overflow } from './arithmetic.js';

/** `can[move]` is 1 where the move can fire, and `count` is how many can. Only `enabled` and `deadlock` read them. */
export type Compiled<Result extends Value> = (marking: Float64Array, can: Uint8Array, count: number) => Result;

const operatorNames: Readonly<Record<ArithmeticOperator, string>> = {
  '+': 'add',
  '-': 'subtract',
  '*': 'multiply',
  '/': 'divide',
  '%': 'modulo',
  '^': 'power',
};

function total(sum: number): number {
  if (sum > maxTokens) throw new Overflow();
  return sum;
}

function isExactly(marking: Float64Array, wanted: Float64Array): boolean {
  for (let place = 0; place < wanted.length; place++) if (marking[place] !== wanted[place]) return false;
  return true;
}

const helpers: ReadonlyMap<string, unknown> = new Map<string, unknown>([
  ...Object.entries(operatorNames).map(([operator, name]) => [name, operators[operator as ArithmeticOperator]] as const),
  ...mathFunctions.map((name) => [name, functions[name]] as const),
  ['total', total],
  ['isExactly', isExactly],
]);

export function compile<Result extends Value>(net: Net, root: Expression): Compiled<Result> {
  const markings: Float64Array[] = [];
  let deepest = 0;

  const markingIndex = (arcs: readonly Arc[]): number => {
    const marking = new Float64Array(net.places.length);
    for (const { place, weight } of arcs) marking[place] = weight;
    return markings.push(marking) - 1;
  };
  const source = (expression: Expression, depth: number): string => {
    const inner = (operand: Expression): string => source(operand, depth + 1);
    switch (expression.kind) {
      case 'constant':
        return `(${typeof expression.value === 'number' ? expression.value : expression.value === true})`;
      case 'tokens':
        return `m[${expression.place | 0}]`;
      case 'arithmetic': {
        const { first, rest } = expression;
        if (first.kind === 'tokens' && rest.every(({ operator, operand }) => operator === '+' && operand.kind === 'tokens')) {
          return `total(${inner(first)}${rest.map(({ operand }) => `+${inner(operand)}`).join('')})`;
        }
        deepest = Math.max(deepest, depth);
        return `(v${depth}=${inner(first)}${rest.map(({ operator, operand }) => `,v${depth}=${operatorNames[operator]}(v${depth},${inner(operand)})`).join('')})`;
      }
      case 'call':
        return `${expression.name}(${expression.operands.map(inner).join(',')})`;
      case 'compare':
        return `(${inner(expression.left)}${expression.operator}${inner(expression.right)})`;
      case 'not':
        return `!${inner(expression.operand)}`;
      case 'and':
        return `(${expression.operands.map(inner).join('&&') || 'true'})`;
      case 'or':
        return `(${expression.operands.map(inner).join('||') || 'false'})`;
      case 'if':
        return `(${inner(expression.condition)}?${inner(expression.then)}:${inner(expression.otherwise)})`;
      case 'enabled':
        return `(${movesMeant(net, expression)
          .map(({ index }) => `can[${index}]===1`)
          .join('||')})`;
      case 'stuck':
        return '(count===0)';
      case 'deadlock':
        return `(count===0${net.finals.map((final) => `&&!${inner(final.expression)}`).join('')})`;
      case 'marking':
        return `isExactly(m,markings[${markingIndex(expression.tokens)}])`;
    }
  };

  const body = source(root, 0);
  const variables = Array.from({ length: deepest + 1 }, (_, depth) => `v${depth}=0`).join(',');
  const make = new Function(...helpers.keys(), 'markings', `return function(m,can,count){let ${variables};return ${body};}`);
  return make(...helpers.values(), markings) as Compiled<Result>;
}
