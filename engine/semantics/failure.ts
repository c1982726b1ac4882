/** Tells from an expression alone whether it always has a value. */
import { contains, operandsOf, type Expression } from '../net/expression.js';
import { floorOf } from '../net/signs.js';

const isNeverZero = (expression: Expression): boolean =>
  expression.kind === 'constant' ? expression.value !== 0 : floorOf(expression) > 0;

export function isNatural(expression: Expression): boolean {
  switch (expression.kind) {
    case 'constant':
      return typeof expression.value === 'number' && Number.isInteger(expression.value) && expression.value >= 0;
    case 'tokens':
      return true;
    case 'arithmetic':
      return expression.rest.every(({ operator }) => operator !== '-' && operator !== '/') && operandsOf(expression).every(isNatural);
    case 'call':
      return !['sqrt', 'exp', 'log', 'invalid'].includes(expression.name) && expression.operands.every(isNatural);
    case 'if':
      return isNatural(expression.then) && isNatural(expression.otherwise);
    default:
      return false;
  }
}

export function mayFail(expression: Expression): boolean {
  return contains(expression, (part) => {
    if (part.kind === 'data') return ['first', 'rest', 'succ', 'pred'].includes(part.operation);
    if (part.kind === 'call')
      return part.name === 'log' || part.name === 'invalid' || (['sqrt', 'asRate'].includes(part.name) && floorOf(part.operands[0]) < 0);
    return (
      part.kind === 'arithmetic' &&
      part.rest.some(({ operator, operand }) =>
        operator === '^' ? !isNatural(operand) : (operator === '/' || operator === '%') && !isNeverZero(operand),
      )
    );
  });
}
