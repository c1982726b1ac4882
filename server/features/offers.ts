/** What completion offers in which surroundings. */
import type { Sort } from '../../engine/net/sort.js';
import type { Builtin } from '../../language/builtins.js';
import type { Named } from '../../language/generated/ast.js';
import { moduleOf, symbolsOf } from '../../language/scope.js';
import {
  declarationWords,
  directionWords,
  edgeWords,
  placeClauseWords,
  timeClauseWords,
  transitionClauseWords,
} from '../../language/syntax/words.js';
import type { Snapshot } from '../snapshot.js';
import { expectedSorts, followPath, type Surroundings } from './surroundings.js';

export interface Offer {
  /** The kinds of name, of those in scope. A port counts as a place, or as a constant. */
  readonly names?: readonly Named['$type'][];
  /** Declarations that are not in scope by themselves. `suffix` is written after them. */
  readonly members?: readonly Named[];
  readonly fields?: readonly (readonly [name: string, sort: Sort])[];
  readonly suffix?: string;
  /** Values of this type come first, and those of other enums not at all. */
  readonly expected?: Sort;
  readonly builtins?: readonly Builtin['role'][];
  readonly keywords?: readonly string[];
}

const types: Offer = { names: ['TypeName', 'Constant'], keywords: ['bool', 'int', 'real', 'string', 'enum'] };
const constants: readonly Named['$type'][] = ['Constant', 'EnumValue'];
const values: readonly Named['$type'][] = ['Place', 'Let', 'Variable', 'Parameter', 'Instance', ...constants];

const fieldsOf = (sort: Sort | undefined): NonNullable<Offer['fields']> =>
  sort?.kind === 'tuple' ? (sort.fields ?? []).map(({ name, index }) => [name, sort.parts[index]]) : [];

/** After `path.` */
export function memberOffer(snapshot: Snapshot, around: Surroundings, path: readonly string[]): Offer {
  const { node, sort } = followPath(snapshot, around, path);
  const module = moduleOf(node);
  if (!module) return { fields: node?.$type === 'Place' || node?.$type === 'Port' ? [] : fieldsOf(sort) };
  const wanted = operandOffer(snapshot, around, '+').names ?? [];
  return { members: [...symbolsOf(module).values()].filter(({ $type }) => $type === 'Instance' || wanted.includes($type)) };
}

/** Where a name is being declared, or its type given. */
function declarationOffer({ owner, part, brackets, seen }: Surroundings, previous: string): Offer | undefined {
  const inner = brackets.at(-1);
  const isHead =
    brackets.length === 1 &&
    (owner === 'module' ||
      (owner === 'transition' && inner?.path.length === 1 && !seen.has(')') && !seen.has('->') && isOwnBracket(seen, inner.fields)));
  if (declarationWords.has(previous) && !['check', 'final', 'prefer'].includes(previous)) return {};
  if (['id', 'action', 'for', ...directionWords.filter(() => owner === 'module')].includes(previous)) return {};
  if (isHead && (previous === '(' || previous === ',')) return owner === 'module' ? { keywords: [...directionWords, 'const'] } : {};
  if (isHead && previous === ':') return types;
  if (['place', 'var', 'input'].includes(owner) && !inner && previous === ',') return {};
  if (owner === 'type' || (['place', 'var'].includes(owner) && part === owner && !inner && previous === ':'))
    return inner?.sign === '{' && inner.field === undefined ? {} : types;
  return seen.has('for') && previous === ':' && inner?.sign !== '{' ? types : undefined;
}

/** The brackets after a transition's name have every colon so far in them. */
const isOwnBracket = (seen: ReadonlySet<string>, fields: ReadonlySet<string>): boolean => !seen.has(':') || fields.size > 0;

export function operandOffer(snapshot: Snapshot, around: Surroundings, previous: string): Offer {
  const { owner, part, brackets, seen, declaration } = around;
  const inner = brackets.at(-1);
  const bracket = inner?.path.join('.');
  const declaring = declarationOffer(around, previous);
  if (declaring) return declaring;
  if (previous === 'label') return { keywords: ['none'] };
  if (part === 'on') return previous === 'on' ? { keywords: edgeWords } : { names: ['Input', 'Instance'] };
  if (declaration?.$type === 'Instance' && owner === 'instance') {
    const ports = moduleOf(declaration)?.ports ?? [];
    if (!inner) return { names: ['Module'] };
    if (brackets.length === 1 && inner.field === undefined)
      return { members: ports.filter(({ name }) => !inner.fields.has(name)), suffix: ': ' };
    return ports.find(({ name }) => name === brackets[0].field)?.direction === 'const'
      ? { names: constants }
      : { names: ['Place', 'Instance'] };
  }
  const sorts = expectedSorts(snapshot, around);
  const expected = sorts.at(-1);
  if (inner?.sign === '{' && inner.field === undefined)
    return { fields: fieldsOf(sorts.at(-2)).filter(([name]) => !inner.fields.has(name)), suffix: ': ' };
  if (owner === 'prefer' || ['enabled', 'live', 'throughput', 'running'].includes(bracket ?? ''))
    return { names: ['Transition', 'Instance'] };
  if (part === 'set' && !inner && (previous === 'set' || previous === ',')) return { names: ['Place', 'Variable', 'Instance'] };
  if (bracket === 'bounded' || previous === 'all' || (part === 'reset' && !inner)) return { names: ['Place', 'Instance'] };
  const isArcs = ['transition', 'read', 'inhibit', 'reset'].includes(part) || (part === 'timeout' && previous === '->');
  if (bracket === 'marking' || (isArcs && !inner)) {
    const keywords = [
      ...([':', '->', '|'].includes(previous) ? ['none'] : []),
      ...(part === 'transition' && !seen.has('->') && previous !== '*' ? ['all'] : []),
    ];
    return { names: ['Place', 'Constant', 'Instance'], keywords };
  }
  if (isArcs && brackets[0].path.length > 0)
    return { names: ['Parameter', 'Variable', ...constants], expected, builtins: ['data'], keywords: ['all', 'if'] };
  if (isArcs || ['place', 'const', 'var', 'module'].includes(owner) || ['priority', 'timeout', ...timeClauseWords].includes(part))
    return {
      names: constants,
      expected,
      builtins: previous === 'delay' ? ['function', 'delay'] : ['function'],
      keywords: owner === 'place' && expected ? ['all', 'if'] : ['if'],
    };
  const special: readonly Builtin['role'][] =
    owner === 'check' ? ['condition', 'temporal', 'net'] : owner !== 'transition' ? ['condition'] : part === 'rate' ? ['rate'] : [];
  return {
    names: values,
    expected,
    builtins: ['function', 'data', ...special],
    keywords: [...(owner === 'check' ? ['always', 'never', 'possibly', 'eventually'] : []), 'not', 'if', 'true', 'false'],
  };
}

export function keywordOffer({ owner, part, brackets, seen, scope }: Surroundings): Offer {
  const inExpression = ['check', 'final', 'let', 'output', 'when'].includes(part);
  const logical = [...(inExpression ? ['and', 'or', 'in'] : []), ...(seen.has('if') ? ['then', 'else'] : [])];
  const inner = brackets.at(-1);
  if (inner)
    return {
      keywords: [
        ...logical,
        ...(inner.sign === '[' ? ['of'] : []),
        ...(inner.sign === '[' || (inner.path.length > 0 && !inExpression) ? ['for'] : []),
      ],
    };
  if (owner === 'prefer' && !seen.has('over')) return { keywords: ['over'] };
  const clauses = owner === 'transition' && seen.has('->') ? transitionClauseWords : owner === 'place' ? placeClauseWords : [];
  const declarations = [...declarationWords].filter(
    (word) => scope.$type === 'Model' || !['net', 'import', 'module', 'final'].includes(word),
  );
  return { keywords: [...declarations, ...clauses, ...logical] };
}
