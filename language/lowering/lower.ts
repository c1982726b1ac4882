/** From a syntax tree to a Net. */
import type { AstNode } from 'langium';
import type { Expression, Value } from '../../engine/net/expression.js';
import { quoteName } from '../../engine/net/names.js';
import { plainTransition, type Check, type Let, type Net, type Place, type Transition } from '../../engine/net/net.js';
import { phasesOf } from '../../engine/net/phases.js';
import { errorAt, type Problem } from '../../engine/net/problem.js';
import { comparePositions, type Position, type Site, type SourceMap } from '../../engine/net/source-map.js';
import { immediate } from '../../engine/net/timing.js';
import { duplicateNames } from '../diagnostics/duplicate-name.js';
import type * as ast from '../generated/ast.js';
import { parseExpression } from '../services.js';
import { ignoredCodes } from '../syntax/comments.js';
import { syntaxOf } from '../syntax/parser.js';
import { nameRange, nodeRange } from '../syntax/ranges.js';
import { textOf } from '../syntax/text.js';
import { lowerCheck } from './claims.js';
import { Context } from './context.js';
import { definition, Level, lower, lowerAs, written } from './expressions.js';
import { lowerPlace, lowerTransition } from './nodes.js';
import { lowerPreferences } from './preferences.js';
import { lowerDuration } from './timing.js';

export interface Lowered {
  /** Missing if there are errors. */
  readonly net?: Net;
  readonly source: SourceMap;
  readonly errors: readonly Problem[];
  /** The constants that have a value. */
  readonly constants: ReadonlyMap<string, Value>;
  /** Reads an expression that may use the file's names. Gives a message if it has an error. */
  expression(text: string): Expression | string;
}

function siteOf(node: AstNode): Site {
  return { name: nameRange(node), whole: nodeRange(node), ignored: ignoredCodes(node) };
}

function endOfText(text: string): Position {
  let line = 0;
  let start = 0;
  for (const { index, 0: lineEnd } of text.matchAll(/\r\n?|\n/g)) [line, start] = [line + 1, index + lineEnd.length];
  return { line, character: text.length - start };
}

function headOf(model: ast.Model, text: string): Site {
  const range = { start: { line: 0, character: 0 }, end: { line: 0, character: text.search(/[\r\n]|$/) } };
  return { name: range, whole: range, ignored: model.declarations.length > 0 ? ignoredCodes(model.declarations[0]) : undefined };
}

function readExpression(context: Context, text: string): Expression | string {
  const node = parseExpression(text);
  const before = context.problems.length;
  const typed = syntaxOf(node).problems.length === 0 ? lower(context, node, Level.deadlock) : undefined;
  const [problem] = [...syntaxOf(node).problems, ...context.problems.splice(before)];
  return typed?.expression ?? problem?.message ?? 'This uses a declaration that has an error.';
}

function addPhases(context: Context, node: ast.Transition, places: Place[], transitions: Transition[]): void {
  const index = context.indexOf(node);
  const duration = (context.isBroken(node) ? undefined : lowerDuration(context, node)) ?? immediate;
  const { start, place, end } = phasesOf(transitions[index], duration, places.length);
  for (const { name } of [start, place, end]) {
    const rival = context.symbols.get(name);
    if (rival) context.report(errorAt('duplicate-name', nameRange(rival), `This name belongs to the duration of ${quoteName(node.name)}.`));
  }
  transitions[index] = start;
  transitions.push(end);
  places.push(place);
}

/** `overrides` replace the values of constants. */
export function lowerModel(model: ast.Model, overrides: ReadonlyMap<string, Value> = new Map()): Lowered {
  const context = new Context(model, overrides);
  const intact = <Type extends ast.Declaration['$type']>(...types: Type[]): Extract<ast.Declaration, { $type: Type }>[] =>
    model.declarations.filter(
      (node): node is Extract<ast.Declaration, { $type: Type }> => types.includes(node.$type as Type) && !context.isBroken(node),
    );

  const constants = new Map<string, Value>();
  const lets: Let[] = [];
  for (const node of intact('Constant', 'Let')) {
    const typed = definition(context, node);
    if (node.$type === 'Constant' && typed?.expression.kind === 'constant') constants.set(node.name, typed.expression.value);
    const value = node.$type === 'Let' ? written(context, node.value, typed) : undefined;
    if (value) lets.push({ name: node.name, ...value });
  }
  const places = context.places.map((node): Place =>
    context.isBroken(node) ? { name: node.name, initial: 0 } : lowerPlace(context, node),
  );
  const transitions = context.transitions.map((node) =>
    context.isBroken(node) ? plainTransition(node.name, [], []) : lowerTransition(context, node),
  );
  const preferences = lowerPreferences(context, intact('Prefer'), transitions);
  for (const node of context.lasting) addPhases(context, node, places, transitions);
  const finals = intact('Final').flatMap(({ value }) => written(context, value, lowerAs(context, value, 'boolean', Level.enabling)) ?? []);
  const checks = intact('Check').flatMap(({ name, value }): Check[] => {
    const claim = lowerCheck(context, value);
    return claim ? [{ name: name ?? textOf(value), claim, origin: context.originOf(value) }] : [];
  });

  const text = model.$cstNode?.root.fullText ?? '';
  const errors = [...syntaxOf(model).problems, ...duplicateNames(model), ...context.problems].sort((a, b) =>
    comparePositions(a.range.start, b.range.start),
  );
  return {
    net: errors.length > 0 ? undefined : { name: intact('NetName').at(0)?.name, places, transitions, preferences, lets, finals, checks },
    source: {
      head: headOf(model, text),
      places: [...context.places, ...context.lasting].map(siteOf),
      transitions: [...context.transitions, ...context.lasting].map(siteOf),
      checks: intact('Check').map(siteOf),
      expressions: context.origins,
      end: endOfText(text),
    },
    errors,
    constants,
    expression: (source) => readExpression(context, source),
  };
}
