/** Lowers places and transitions. What they give is used only if no problem was reported. */
import { allOf, namingPlaces, type Written } from '../../engine/net/expression.js';
import { mayFail } from '../../engine/semantics/failure.js';
import { quoteName } from '../../engine/net/names.js';
import { maxTokens, mergeArcs, type Assignment, type Input, type Place, type Transition } from '../../engine/net/net.js';
import { errorAt } from '../../engine/net/problem.js';
import { formatCount } from '../../engine/net/wording.js';
import { invalidValue } from '../diagnostics/invalid-value.js';
import { mismatch } from '../diagnostics/type-mismatch.js';
import type * as ast from '../generated/ast.js';
import { nameRange, nodeRange } from '../syntax/ranges.js';
import { clauses, single } from './clauses.js';
import type { Context } from './context.js';
import { constantValue, Level, lowerAs, weightOf, wholeNumber, written, type Type } from './expressions.js';
import { lowerTiming, notNegative } from './timing.js';

const mostBranches = 10_000;

function amount(context: Context, node: ast.Expression, what: string, mayBeZero: boolean): number | undefined {
  const value = constantValue(context, node, 'number') as number | undefined;
  if (value === undefined || value > 0 || (value === 0 && mayBeZero)) return value;
  return context.report(invalidValue(nodeRange(node), `${what} must be ${mayBeZero ? 'at least' : 'above'} 0, but this is ${value}.`));
}

export function lowerPlace(context: Context, node: ast.Place): Place {
  const start = single(context, node, 'Initial', 'its initial tokens')?.value;
  const limit = single(context, node, 'Capacity', 'a capacity')?.value;
  const step = single(context, node, 'Quantum', 'a quantum');
  const isReal = node.type === 'real';
  if (node.type !== undefined && !isReal)
    context.report(errorAt('syntax', nameRange(node, 'type'), "A place holds tokens, or is ': real'. This version does not read colours."));
  if (step && !isReal) context.report(mismatch(step, `Only a real place has a quantum. Declare it as '${quoteName(node.name)}: real'.`));
  const initial =
    (start && (isReal ? amount(context, start, 'An amount', true) : wholeNumber(context, start, 'A number of tokens', 0))) ?? 0;
  const capacity = limit && (isReal ? amount(context, limit, 'A capacity', true) : wholeNumber(context, limit, 'A capacity', 0));
  if (start && capacity !== undefined && initial > capacity) {
    context.report(
      invalidValue(
        nodeRange(start),
        `${quoteName(node.name)} starts with ${formatCount(initial)} tokens, but its capacity is ${formatCount(capacity)}.`,
      ),
    );
  }
  const real = isReal && { isReal, quantum: step && amount(context, step.value, 'A quantum', false) };
  return { name: node.name, initial, capacity, ...real, id: single(context, node, 'Id', 'an id')?.text };
}

function arcs(context: Context, terms: readonly ast.Term[], role: 'input' | 'output' | 'test' | 'reset'): Input[] {
  const lowered = terms.flatMap((term): Input[] => {
    if (term.all && role !== 'input') context.report(mismatch(term, "'all' takes tokens, so it stands among the inputs."));
    else if (term.factors.length > 0 && (term.all || role === 'reset'))
      context.report(mismatch(term, `'${term.all ? 'all' : 'reset'}' empties the place, so it takes no weight.`));
    const place = context.resolve(term.place, 'place');
    const weight = weightOf(context, term.factors, 1);
    return place === undefined || weight === undefined ? [] : [term.all ? { place, weight, all: true } : { place, weight }];
  });
  if (role === 'test' || role === 'reset') return lowered;
  const merged = mergeArcs(lowered);
  if (merged.some(({ weight }) => weight > maxTokens))
    context.report(invalidValue(nodeRange(terms[0].$container), 'These weights add up to more than 2^53 − 1.'));
  return merged;
}

function clauseValue(context: Context, node: ast.Expression, type: Type): Written | undefined {
  const value = written(context, node, lowerAs(context, node, type, Level.marking));
  return value && { ...value, expression: namingPlaces(value.expression, context.placeCount) };
}

function weight(context: Context, node: ast.Transition): Written | undefined {
  const clause = single(context, node, 'Weight', 'a weight');
  const value = clause && clauseValue(context, clause.value, 'number');
  if (clause) notNegative(context, clause.value, value, 'A weight');
  return value;
}

function assignments(context: Context, node: ast.Transition): Assignment[] {
  const seen = new Set<number>();
  return clauses(node, 'Assignments')
    .flatMap((clause) => clause.assignments)
    .flatMap((assignment): Assignment[] => {
      const place = context.resolve(assignment.place, 'place');
      const value = clauseValue(context, assignment.value, 'number');
      if (place === undefined || !value) return [];
      if (seen.has(place))
        context.report(
          invalidValue(nodeRange(assignment), `${quoteName(node.name)} already sets ${quoteName(assignment.place.$refText)}.`),
        );
      seen.add(place);
      return [{ place, value }];
    });
}

/** Several `when`s must all hold. Those that cannot fail are tested first, so that their order in the text does not matter. */
function guard(context: Context, node: ast.Transition): Written | undefined {
  const parts = clauses(node, 'When').flatMap(({ value }) => clauseValue(context, value, 'boolean') ?? []);
  if (parts.length < 2) return parts[0];
  const ordered = parts.toSorted(
    (a, b) => Number(mayFail(a.expression)) - Number(mayFail(b.expression)) || a.text.localeCompare(b.text, 'en'),
  );
  return {
    expression: allOf(ordered.map(({ expression }) => expression)),
    text: parts.map(({ text }) => `(${text})`).join(' and '),
    origin: ordered.at(-1)?.origin,
  };
}

export function lowerTransition(context: Context, node: ast.Transition): Transition {
  if (node.inputs.length * node.outputs.length > mostBranches)
    context.report(invalidValue(nameRange(node), `A transition can have ${formatCount(mostBranches)} branches at most.`));
  const terms = (type: 'Read' | 'Inhibit' | 'Reset'): ast.Term[] => clauses(node, type).flatMap((clause) => clause.terms);
  const priority = single(context, node, 'Priority', 'a priority')?.value;
  const label = single(context, node, 'Label', 'a label');
  return {
    name: node.name,
    inputs: node.inputs.map((side) => arcs(context, side.terms, 'input')),
    outputs: node.outputs.map((side) => arcs(context, side.terms, 'output')),
    reads: mergeArcs(arcs(context, terms('Read'), 'test'), Math.max),
    inhibitors: mergeArcs(arcs(context, terms('Inhibit'), 'test'), Math.min),
    resets: [...new Set(arcs(context, terms('Reset'), 'reset').map(({ place }) => place))],
    sets: assignments(context, node),
    guard: guard(context, node),
    priority: (priority && wholeNumber(context, priority, 'A priority', -maxTokens)) ?? 0,
    timing: lowerTiming(context, node),
    weight: weight(context, node),
    label: label?.silent ? null : label?.text,
    id: single(context, node, 'Id', 'an id')?.text,
  };
}
