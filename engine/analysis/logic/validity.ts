/** Tells from the text alone whether an invalid value could arise. Where it could, only a search can say whether it does. */
import { contains, operandsOf, type Expression } from '../../net/expression.js';
import type { Net } from '../../net/net.js';

const isNonZeroConstant = (expression: Expression): boolean => expression.kind === 'constant' && expression.value !== 0;

function isNatural(expression: Expression): boolean {
  switch (expression.kind) {
    case 'constant':
      return typeof expression.value === 'number' && Number.isInteger(expression.value) && expression.value >= 0;
    case 'tokens':
      return true;
    case 'arithmetic':
      return expression.rest.every(({ operator }) => operator !== '-' && operator !== '/') && operandsOf(expression).every(isNatural);
    case 'call':
      return !['sqrt', 'exp', 'log'].includes(expression.name) && expression.operands.every(isNatural);
    case 'if':
      return isNatural(expression.then) && isNatural(expression.otherwise);
    default:
      return false;
  }
}

export function mayFail(expression: Expression): boolean {
  return contains(expression, (part) => {
    if (part.kind === 'call') return part.name === 'log' || (part.name === 'sqrt' && !isNatural(part.operands[0]));
    return (
      part.kind === 'arithmetic' &&
      part.rest.some(({ operator, operand }) =>
        operator === '^' ? !isNatural(operand) : (operator === '/' || operator === '%') && !isNonZeroConstant(operand),
      )
    );
  });
}

export function mayBeInvalid(net: Net): boolean {
  return (
    net.finals.some(({ expression }) => mayFail(expression)) ||
    net.transitions.some(
      ({ guard, sets }) =>
        (guard !== undefined && mayFail(guard.expression)) ||
        sets.some(({ value }) => mayFail(value.expression) || !isNatural(value.expression)),
    )
  );
}
