/** Checks the types of an expression and resolves its names, in one pass. Constant parts are computed. */
import {
  compare,
  constant,
  namingPlaces,
  not,
  tokens,
  type ArithmeticOperator,
  type Expression,
  type MathFunction,
  type Value,
  type Written,
} from '../../engine/net/expression.js';
import { massAction } from '../../engine/net/mass-action.js';
import { quoteName } from '../../engine/net/names.js';
import { emptyNet, maxTokens, mergeArcs, type Input } from '../../engine/net/net.js';
import type { Problem } from '../../engine/net/problem.js';
import type { Range } from '../../engine/net/source-map.js';
import { clipped } from '../../engine/net/wording.js';
import { InvalidValue } from '../../engine/semantics/arithmetic.js';
import { evaluate } from '../../engine/semantics/interpreter.js';
import { builtins } from '../builtins.js';
import { capitalised } from '../diagnostics/finding.js';
import { invalidValue } from '../diagnostics/invalid-value.js';
import { chainedComparison } from '../diagnostics/syntax.js';
import { mismatch, notACondition, notANumber, wrongKind, wrongOperandCount } from '../diagnostics/type-mismatch.js';
import type * as ast from '../generated/ast.js';
import { numberValue } from '../syntax/numbers.js';
import { nameRange, nodeRange } from '../syntax/ranges.js';
import { textOf } from '../syntax/text.js';
import { clauses } from './clauses.js';
import type { Context } from './context.js';

export type Type = 'number' | 'boolean';

/** What an expression depends on. Each level includes those before it. */
export const Level = { constant: 0, marking: 1, enabling: 2, deadlock: 3 } as const;
export type Level = (typeof Level)[keyof typeof Level];

export interface Typed {
  readonly type: Type;
  readonly expression: Expression;
  readonly level: Level;
  /** With every `let` written out. */
  readonly size: number;
  readonly depth: number;
}

const largest = 2_000_000;
const deepest = 400;

const leaf = (type: Type, expression: Expression, level: Level): Typed => ({ type, expression, level, size: 1, depth: 1 });
const literal = (value: Value): Typed => leaf(typeof value as Type, constant(value), Level.constant);

/** A constant part without a value is left as it is: it may stand in a branch that is never taken. */
function composed(
  context: Context,
  node: ast.Expression,
  type: Type,
  parts: readonly (Typed | undefined)[],
  build: (operands: Expression[]) => Expression,
): Typed | undefined {
  if (!parts.every((part) => part !== undefined)) return undefined;
  const expression = build(parts.map((part) => part.expression));
  const level = parts.reduce<Level>((most, part) => Math.max(most, part.level) as Level, Level.constant);
  const size = parts.reduce((sum, part) => sum + part.size, 1);
  const depth = 1 + parts.reduce((most, part) => Math.max(most, part.depth), 0);
  if (size > largest || depth > deepest)
    return context.report(invalidValue(nodeRange(node), 'This expression is too large once its names are written out.'));
  try {
    if (level === Level.constant) return literal(evaluate(emptyNet, [], expression));
  } catch (error) {
    if (!(error instanceof InvalidValue)) throw error;
  }
  return { type, expression, level, size, depth };
}

/** The value of a constant or a `let`. */
export function definition(context: Context, node: ast.Constant | ast.Let, use?: ast.Expression): Typed | undefined {
  if (context.definitions.has(node) || context.isBroken(node)) return context.definitions.get(node);
  const range = use ? nodeRange(use) : nameRange(node);
  if (context.pending.includes(node)) return context.report(invalidValue(range, `${quoteName(node.name)} is defined in terms of itself.`));
  if (context.nesting > deepest)
    return context.report(invalidValue(range, 'Too many definitions depend on later ones here. Put each before those that use it.'));
  const { reaction } = context;
  context.reaction = undefined;
  context.pending.push(node);
  let typed: Typed | undefined;
  if (node.$type === 'Let') typed = lower(context, node.value, Level.deadlock);
  else {
    const value = constantValue(context, node.value);
    const override = context.overrides.get(node.name);
    if (value !== undefined && override !== undefined && typeof value !== typeof override) {
      context.report(
        mismatch(
          node.value,
          `${quoteName(node.name)} is a ${typeof value === 'number' ? 'number' : 'condition'}, so it cannot be set to ${override}.`,
        ),
      );
    } else if (value !== undefined) typed = literal(override ?? value);
  }
  context.pending.pop();
  context.reaction = reaction;
  context.definitions.set(node, typed);
  return typed;
}

function withinLevel(context: Context, node: ast.Expression, typed: Typed | undefined, allowed: Level): Typed | undefined {
  if (!typed || typed.level <= allowed) return typed;
  const text = clipped(textOf(node), 40);
  return context.report(
    mismatch(
      node,
      [
        `A constant is needed here, but ${text} depends on the marking.`,
        `${text} depends on what is enabled, so a transition cannot use it. Name the places instead, or use 'prefer'.`,
        `${text} depends on the 'final' declarations, so they cannot use it.`,
      ][allowed],
    ),
  );
}

/** The name that an operand must be, in `enabled(t)` or `bounded(p)`. */
export function nodeOperand(context: Context, node: ast.Expression, sought: 'place' | 'transition'): number | undefined {
  return node.$type === 'NameUse'
    ? context.resolve(node.target, sought)
    : context.report(mismatch(node, `The name of a ${sought} is needed here.`));
}

function enabled(context: Context, node: ast.Expression): Expression | undefined {
  const isBranch = node.$type === 'Arithmetic' && node.operators.join() === '/';
  const transition = nodeOperand(context, isBranch ? node.operands[0] : node, 'transition');
  if (transition === undefined || !isBranch) return transition === undefined ? undefined : { kind: 'enabled', transition };
  const { inputs, outputs } = context.transitions[transition];
  const branch = wholeNumber(
    context,
    node.operands[1],
    'The number of the branch',
    1,
    inputs.length * (context.lasting.includes(context.transitions[transition]) ? 1 : outputs.length),
  );
  return branch === undefined ? undefined : { kind: 'enabled', transition, branch: branch - 1 };
}

/** `factor * … * place`, with a weight of at least `least`. */
export function weightOf(context: Context, factors: readonly ast.Expression[], least: number): number | undefined {
  if (factors.length === 0) return 1;
  const values = factors.map((factor) => constantValue(context, factor, 'number') as number | undefined);
  if (!values.every((value) => value !== undefined)) return undefined;
  const range = { start: nodeRange(factors[0]).start, end: nodeRange(factors[factors.length - 1]).end };
  return inRange(
    context,
    range,
    values.reduce((product, value) => product * value),
    'A weight',
    least,
    maxTokens,
  );
}

function markingTerms(context: Context, node: ast.Expression | undefined): Expression | undefined {
  const isSum = node?.$type === 'Arithmetic' && node.operators.every((operator) => operator === '+');
  const terms = (!node || node.$type === 'NoTokens' ? [] : isSum ? node.operands : [node]).map((term): Input | undefined => {
    const factors = term.$type === 'Arithmetic' && term.operators.every((operator) => operator === '*') ? term.operands : [term];
    const place = nodeOperand(context, factors[factors.length - 1], 'place');
    const weight = weightOf(context, factors.slice(0, -1), 0);
    return place === undefined || weight === undefined ? undefined : { place, weight };
  });
  return terms.every((term) => term !== undefined) ? { kind: 'marking', tokens: mergeArcs(terms) } : undefined;
}

/** The rate of a transition that has one, when it fires and when it flows. */
export function rateOf(context: Context, transition: ast.Transition): ReturnType<Context['rates']['get']> {
  const [clause] = clauses(transition, 'RateClause');
  if (context.rates.has(transition) || context.isBroken(transition)) return context.rates.get(transition);
  const lowerFor = (isFlow: boolean): Typed | undefined => {
    context.reaction = { transition, isFlow };
    const typed = lowerAs(context, clause.value, 'number', Level.marking);
    context.reaction = undefined;
    return typed && { ...typed, expression: namingPlaces(typed.expression, context.placeCount) };
  };
  const firing = lowerFor(false);
  const flowing = firing && lowerFor(true);
  return context.rates.set(transition, firing && flowing && { firing, flowing }).get(transition);
}

const heaviestReactant = 100;

function reaction(context: Context, node: ast.Expression, operand: ast.Expression, allowed: Level): Typed | undefined {
  if (!context.reaction) return context.report(mismatch(node, "massAction speaks of a transition's arcs, so it stands after its 'rate'."));
  const { transition, isFlow } = context.reaction;
  if (transition.inputs.length > 1)
    return context.report(mismatch(node, 'Branches share one rate, so massAction needs a transition with one side of inputs.'));
  // The arcs are lowered in their own right, which reports their faults.
  const before = context.problems.length;
  const [inputs, reads] = [transition.inputs[0].terms, clauses(transition, 'Read').flatMap(({ terms }) => terms)].map((terms) =>
    terms.map((term) => ({ place: context.resolve(term.place, 'place') ?? 0, weight: weightOf(context, term.factors, 1) ?? 1 })),
  );
  context.problems.length = before;
  const arcs = [...mergeArcs(inputs), ...mergeArcs(reads, Math.max)];
  if (arcs.some(({ weight }) => weight > heaviestReactant))
    return context.report(invalidValue(nodeRange(node), `massAction takes weights up to ${heaviestReactant}.`));
  const factor = lowerAs(context, operand, 'number', allowed);
  const level = arcs.length > 0 ? Level.marking : factor?.level;
  return withinLevel(
    context,
    node,
    factor && { ...factor, level: level as Level, expression: massAction(factor.expression, arcs, isFlow) },
    allowed,
  );
}

function throughput(context: Context, node: ast.Expression, operand: ast.Expression, allowed: Level): Typed | undefined {
  const transition = nodeOperand(context, operand, 'transition');
  if (transition === undefined) return undefined;
  const declared = context.transitions[transition];
  if (clauses(declared, 'RateClause').length === 0 && !context.isBroken(declared))
    return context.report(
      mismatch(operand, `${quoteName(declared.name)} has no rate. 'petri solve' and 'petri simulate' report how often it fires.`),
    );
  if (allowed < Level.enabling) return withinLevel(context, node, leaf('number', constant(0), Level.enabling), allowed);
  const rate = rateOf(context, declared)?.firing;
  const condition: Expression = { kind: 'enabled', transition };
  return (
    rate && {
      ...rate,
      level: Level.enabling,
      expression: { kind: 'if', condition, then: rate.expression, otherwise: constant(0), throughputOf: transition },
    }
  );
}

function running(context: Context, operand: ast.Expression): Typed | undefined {
  const transition = nodeOperand(context, operand, 'transition');
  if (transition === undefined) return undefined;
  const index = context.lasting.indexOf(context.transitions[transition]);
  return index < 0
    ? context.report(mismatch(operand, `${textOf(operand)} has no duration, so it is never running.`))
    : leaf('number', tokens(context.places.length + index), Level.marking);
}

function builtin(
  context: Context,
  node: ast.Call | ast.NameUse,
  name: string,
  operands: readonly ast.Expression[],
  allowed: Level,
): Typed | undefined {
  const meaning = builtins.get(name);
  // A bare `log` or `max` is more likely a place that was not declared than a function without its operands.
  if (!meaning || (node.$type === 'NameUse' && meaning.signature.includes('('))) {
    const declared = context.symbols.get(name);
    if (declared) return context.report(wrongKind(nameRange(node, 'callee'), declared, 'function'));
    return context.unknown(
      name,
      nameRange(node, 'callee'),
      node.$type === 'Call' ? 'function' : allowed === Level.constant ? 'constant' : 'value',
    );
  }
  if (meaning.role === 'temporal') return context.report(misplacedTemporal(node, name));
  if (meaning.role === 'net')
    return context.report(mismatch(node, `${name} speaks of the whole net, so it stands in a check, outside 'always' and its like.`));
  if (meaning.role === 'delay') return context.report(mismatch(node, `${name} is a distribution, so it stands alone after 'delay'.`));
  if (operands.length < meaning.fewest || operands.length > meaning.most) return context.report(wrongOperandCount(node, meaning));
  if (name === 'massAction') return reaction(context, node, operands[0], allowed);
  if (name === 'throughput') return throughput(context, node, operands[0], allowed);
  if (name === 'running') return withinLevel(context, node, running(context, operands[0]), allowed);
  if (meaning.role === 'function') {
    return composed(
      context,
      node,
      'number',
      operands.map((operand) => lowerAs(context, operand, 'number', allowed)),
      (parts) => ({ kind: 'call', name: name as MathFunction, operands: parts }),
    );
  }
  const expression =
    name === 'deadlock'
      ? { kind: 'deadlock' as const }
      : name === 'enabled'
        ? enabled(context, operands[0])
        : markingTerms(context, operands[0]);
  const level = name === 'deadlock' ? Level.deadlock : name === 'enabled' ? Level.enabling : Level.marking;
  return withinLevel(context, node, expression && leaf('boolean', expression, level), allowed);
}

function misplacedTemporal(node: ast.Expression, word: string): Problem {
  return mismatch(node, `'${word}' speaks of whole runs. It stands in a check, where only 'and', 'or', 'not' and 'if' can combine it.`);
}

function named(context: Context, node: ast.NameUse, allowed: Level): Typed | undefined {
  const target = context.symbols.get(node.target.$refText);
  if (!target) return builtin(context, node, node.target.$refText, [], allowed);
  if (target.$type === 'Transition') return context.report(wrongKind(nodeRange(node), target, 'value'));
  return withinLevel(
    context,
    node,
    target.$type === 'Place' ? leaf('number', tokens(context.indexOf(target)), Level.marking) : definition(context, target, node),
    allowed,
  );
}

function lowerNode(context: Context, node: ast.Expression, allowed: Level): Typed | undefined {
  const as =
    (type: Type) =>
    (operand: ast.Expression): Typed | undefined =>
      lowerAs(context, operand, type, allowed);
  const number = as('number');
  const condition = as('boolean');
  const make = (type: Type, parts: (Typed | undefined)[], build: (operands: Expression[]) => Expression): Typed | undefined =>
    composed(context, node, type, parts, build);
  switch (node.$type) {
    case 'NumberLiteral': {
      const value = numberValue(node.text);
      return Number.isFinite(value) ? literal(value) : context.report(invalidValue(nodeRange(node), 'This number is too large.'));
    }
    case 'BooleanLiteral':
      return literal(node.value);
    case 'Parenthesized':
      return lower(context, node.operand, allowed);
    case 'NameUse':
      return named(context, node, allowed);
    case 'Call':
      return builtin(context, node, node.callee, node.operands, allowed);
    case 'Minus':
      return make('number', [number(node.operand)], ([operand]) => ({
        kind: 'arithmetic',
        first: constant(0),
        rest: [{ operator: '-', operand }],
      }));
    case 'Arithmetic':
      return make('number', node.operands.map(number), ([first, ...others]) => ({
        kind: 'arithmetic',
        first,
        rest: others.map((operand, i) => ({ operator: node.operators[i] as ArithmeticOperator, operand })),
      }));
    case 'Comparison': {
      const {
        operators: [operator],
        operands: [first, second, third],
      } = node;
      if (third) return context.report(chainedComparison(nodeRange(node)));
      const left = operator === '==' || operator === '!=' ? lower(context, first, allowed) : number(first);
      return make('boolean', [left, left ? as(left.type)(second) : lower(context, second, allowed)], ([a, b]) => compare(a, operator, b));
    }
    case 'Not':
      return make('boolean', [condition(node.operand)], ([operand]) => not(operand));
    case 'And':
    case 'Or':
      return make('boolean', node.operands.map(condition), (operands) => ({ kind: node.$type === 'And' ? 'and' : 'or', operands }));
    case 'Conditional': {
      const test = condition(node.condition);
      const first = lower(context, node.whenTrue, allowed);
      const parts = [test, first, first ? as(first.type)(node.whenFalse) : lower(context, node.whenFalse, allowed)];
      return make(first?.type ?? 'number', parts, ([when, then, otherwise]) =>
        when.kind === 'constant' ? (when.value ? then : otherwise) : { kind: 'if', condition: when, then, otherwise },
      );
    }
    case 'Temporal':
      return context.report(misplacedTemporal(node, node.operator));
    case 'NoTokens':
      return context.report(mismatch(node, "'none' stands for no tokens, in a transition or in marking(none). As a number, write 0."));
  }
}

/** Gives nothing after reporting an error, or if a name that it uses has one. */
export function lower(context: Context, node: ast.Expression, allowed: Level): Typed | undefined {
  context.nesting++;
  const typed = lowerNode(context, node, allowed);
  context.nesting--;
  return typed;
}

export function lowerAs(context: Context, node: ast.Expression, type: Type, allowed: Level): Typed | undefined {
  const typed = lower(context, node, allowed);
  return !typed || typed.type === type ? typed : context.report(type === 'number' ? notANumber(node) : notACondition(node));
}

export function written(context: Context, node: ast.Expression, typed: Typed | undefined): Written | undefined {
  return typed && { expression: typed.expression, text: textOf(node), origin: context.originOf(node) };
}

export function constantValue(context: Context, node: ast.Expression, type?: Type): Value | undefined {
  const typed = type ? lowerAs(context, node, type, Level.constant) : lower(context, node, Level.constant);
  return typed && valueOf(context, node, typed.expression);
}

/** The expression names no place. */
export function valueOf(context: Context, node: ast.Expression, expression: Expression): Value | undefined {
  try {
    return evaluate(emptyNet, [], expression);
  } catch (error) {
    if (!(error instanceof InvalidValue)) throw error;
    return context.report(invalidValue(nodeRange(node), `${/^\w+\(/.test(error.message) ? error.message : capitalised(error.message)}.`));
  }
}

function inRange(context: Context, range: Range, value: number, what: string, least: number, most: number): number | undefined {
  if (Number.isInteger(value) && value >= least && value <= most) return value + 0;
  const rule = !Number.isInteger(value)
    ? 'a whole number'
    : value < least
      ? `at least ${least}`
      : `at most ${most === maxTokens ? '2^53 − 1' : most}`;
  return context.report(invalidValue(range, `${what} must be ${rule}${Math.abs(value) > maxTokens ? '' : `, but this is ${value}`}.`));
}

export function wholeNumber(
  context: Context,
  node: ast.Expression,
  what: string,
  least: number,
  most: number = maxTokens,
): number | undefined {
  const value = constantValue(context, node, 'number');
  return value === undefined ? undefined : inRange(context, nodeRange(node), value as number, what, least, most);
}
