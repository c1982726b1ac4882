/** From the breakpoints that an editor sets to what they watch. */
import type { DebugProtocol } from '@vscode/debugprotocol';
import { isCondition, type Expression } from '../../engine/net/expression.js';
import { unquoteName } from '../../engine/net/names.js';
import { declaredCounts } from '../../engine/net/phases.js';
import { comparePositions, type Position, type Site } from '../../engine/net/source-map.js';
import { declaredName } from '../../engine/net/timing.js';
import { UserError } from '../../library/errors.js';
import { readExpression, type Program } from './program.js';

/** A breakpoint as it was set. Its position is counted from 0. */
export interface Wish extends Pick<DebugProtocol.SourceBreakpoint, 'condition' | 'hitCondition' | 'logMessage'> {
  readonly id: number;
  readonly target:
    | { readonly kind: 'line'; readonly line: number; readonly character?: number }
    | { readonly kind: 'data' | 'function'; readonly name: string };
}

export interface Breakpoint {
  readonly id: number;
  readonly reason: 'breakpoint' | 'data breakpoint' | 'function breakpoint';
  readonly at: Position;
  /** It is hit before one of these fires, or after one of those has changed. */
  readonly transitions: readonly number[];
  readonly places: readonly number[];
  readonly condition?: Expression;
  readonly counts?: (hits: number) => boolean;
  /** Makes it a log point. */
  readonly message?: readonly (string | Expression)[];
}

type Target = Pick<Breakpoint, 'at' | 'places' | 'transitions'>;

/** `5` is the fifth hit alone; `>= 5`, `< 5` and `% 5` mean what they say. */
function hitTest(text: string): (hits: number) => boolean {
  const [, operator = '==', digits] = /^\s*(==?|[<>]=?|%)?\s*(\d+)\s*$/.exec(text) ?? [];
  const count = Number(digits);
  if (digits === undefined || (operator === '%' && count === 0))
    throw new UserError('A hit count is a number, perhaps after ==, >, >=, <, <= or %.');
  if (operator === '%') return (hits) => hits % count === 0;
  return (hits) => (hits === count ? operator.includes('=') : operator.includes(hits < count ? '<' : '>'));
}

function onLine({ net, source, text }: Program, line: number, character: number | undefined): Target {
  const nodes = [
    ...source.places.slice(0, declaredCounts(net).places).map((site, index) => ({ site, index, isPlace: true })),
    ...source.transitions.map((site, index) => ({ site, index, isPlace: false })),
  ];
  const covering = (wanted: number): typeof nodes =>
    nodes
      .filter(({ site: { whole } }) => whole.start.line <= wanted && wanted <= whole.end.line)
      .sort((a, b) => comparePositions(a.site.whole.start, b.site.whole.start));
  // One on a comment or a blank line moves down to the declaration.
  const lines = text.split(/\r\n?|\n/);
  let actual = line;
  while (actual < lines.length - 1 && actual < line + 50 && covering(actual).length === 0 && /^\s*($|\/[/*]|\*)/.test(lines[actual]))
    actual++;
  const all = covering(actual);
  if (all.length === 0) throw new UserError('There is no place or transition on this line.');
  const found =
    character === undefined ? all : [all.findLast(({ site }) => comparePositions(site.whole.start, { line, character }) <= 0) ?? all[0]];
  const indices = (isPlace: boolean): number[] => found.filter((node) => node.isPlace === isPlace).map(({ index }) => index);
  const { start } = found[0].site.name;
  return {
    at: start.line === actual || found.length === 1 ? start : { line: actual, character: 0 },
    places: indices(true),
    transitions: indices(false),
  };
}

function byName({ net, source }: Program, written: string, placesOnly: boolean): Target {
  const isIt = ({ name }: { readonly name: string }): boolean => name === written || name === unquoteName(written.trim());
  const place = net.places.findIndex(isIt);
  const transition = placesOnly ? -1 : net.transitions.findIndex((each) => isIt(each) || isIt({ name: declaredName(each) }));
  const site: Site | undefined = source.places[place] ?? source.transitions[transition];
  if (!site) throw new UserError(`There is no place ${placesOnly ? '' : 'or transition '}called ${written}.`);
  return { at: site.name.start, places: place < 0 ? [] : [place], transitions: transition < 0 ? [] : [transition] };
}

function readCondition(program: Program, text: string): Expression {
  const condition = readExpression(program, text);
  if (!isCondition(condition)) throw new UserError(`${text} is a number. Compare it, as in ${text} > 0.`);
  return condition;
}

/** The breakpoint, or the reason why it cannot be set. */
export function bind(program: Program, { id, target, condition, hitCondition, logMessage }: Wish): Breakpoint | string {
  try {
    return {
      id,
      reason: target.kind === 'line' ? 'breakpoint' : `${target.kind} breakpoint`,
      ...(target.kind === 'line' ? onLine(program, target.line, target.character) : byName(program, target.name, target.kind === 'data')),
      condition: condition?.trim() ? readCondition(program, condition) : undefined,
      counts: hitCondition?.trim() ? hitTest(hitCondition) : undefined,
      message: logMessage
        ? logMessage.split(/\{([^{}]+)\}/).map((part, index) => (index % 2 === 0 ? part : readExpression(program, part)))
        : undefined,
    };
  } catch (error) {
    if (error instanceof UserError) return error.message;
    throw error;
  }
}
