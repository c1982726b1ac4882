import type { Command } from 'commander';
import { conditionOf, expressionOf, negation } from '../engine/analysis/logic/condition.js';
import { translationFor } from '../engine/colour/assemble.js';
import { detached } from '../engine/colour/detach.js';
import { expressionText } from '../engine/net/writing.js';
import { mayFail } from '../engine/semantics/failure.js';
import type { Equation, Reduction } from '../engine/analysis/reduction/equations.js';
import { project } from '../engine/analysis/reduction/projection.js';
import { obstacleToReducing, reductionOf } from '../engine/analysis/reduction/reduce.js';
import { finish } from '../engine/net/components.js';
import { isCondition, not } from '../engine/net/expression.js';
import { quoteName } from '../engine/net/names.js';
import type { Net } from '../engine/net/net.js';
import { hasRealPlaces, isTimed } from '../engine/net/timing.js';
import { counted, weighted } from '../engine/net/wording.js';
import { printNet } from '../language/printer.js';
import { UsageError, UserError } from '../library/errors.js';
import { expressionIn, type Loaded } from '../library/load.js';
import { forAnalysis } from './analysis.js';
import { withCommonFlags, type CommonFlags } from './flags.js';
import { openNet, unlessRefused } from './input.js';
import { harmless, print, printJson } from './terminal.js';

interface Flags extends CommonFlags {
  readonly formula?: string;
}

/** The places that an equation ties its own to: in the token flow graph, its children if it is an agglomeration, and else its parents. */
const partsOf = (equation: Equation): readonly number[] =>
  equation.kind === 'agglomeration' ? equation.parts : equation.kind === 'drain' ? [] : equation.terms.map(({ place }) => place);

function equationText({ names }: Reduction, equation: Equation): string {
  const name = quoteName(names[equation.place]);
  if (equation.kind === 'drain') return `R |- ${name} <= ${equation.most}`;
  if (equation.kind === 'agglomeration') return `A |- ${name} = ${equation.parts.map((part) => quoteName(names[part])).join(' + ')}`;
  const { terms, offset } = equation;
  return `R |- ${name} = ${[...terms.map(({ place, weight }) => weighted(names[place], weight)), ...(offset > 0 || terms.length === 0 ? [offset] : [])].join(' + ')}`;
}

/** The token flow graph as indented trees, from the places of the reduced net and the constants. A sum of two places appears under both. */
function flowGraphLines({ equations, names, roots }: Reduction): string[] {
  const children = new Map<number, { place: number; sign: string }[]>();
  const loose: number[] = [];
  const hang = (parent: number, place: number, sign: string): unknown =>
    children
      .set(parent, children.get(parent) ?? [])
      .get(parent)
      ?.push({ place, sign });
  for (const equation of equations) {
    if (partsOf(equation).length === 0) loose.push(equation.place);
    for (const part of partsOf(equation)) {
      if (equation.kind === 'agglomeration') hang(equation.place, part, '+ ');
      else hang(part, equation.place, '= ');
    }
  }
  const lines: string[] = [];
  const shown = new Set<number>();
  const stack = [...roots, ...loose]
    .filter((place) => children.has(place))
    .map((place) => ({ place, sign: '', depth: 0 }))
    .reverse();
  for (let node = stack.pop(); node; node = stack.pop()) {
    const { place, sign, depth } = node;
    lines.push(`${'  '.repeat(Math.min(depth, 30))}${sign}${quoteName(names[place])}`);
    if (!shown.has(place)) stack.push(...(children.get(place) ?? []).map((child) => ({ ...child, depth: depth + 1 })).reverse());
    shown.add(place);
  }
  return lines;
}

/** Reads `always C`, `never C`, `possibly C` or a bare `C`, and gives the same about the reduced net. */
async function projected(
  loaded: Loaded & { readonly net: Net },
  unfolded: Net,
  reduction: Reduction,
  formula: string,
): Promise<{ text: string; complete: boolean }> {
  const [, word = 'possibly', rest] = /^\s*(?:(always|never|possibly)\b)?(.*)$/s.exec(formula) ?? [];
  const net = detached(unfolded);
  const read = await expressionIn(loaded, rest);
  if (typeof read === 'string') throw new UsageError(`In the formula: ${read}`);
  const expression = translationFor(unfolded)(read);
  if (!isCondition(expression) || mayFail(expression))
    throw new UsageError('The formula must be a condition that always has a value, after always, never or possibly.');
  const { condition, isComplete } = project(reduction, conditionOf(net, word === 'always' ? not(expression) : expression));
  return {
    text: `${word} ${expressionText(reduction.net, expressionOf(word === 'always' ? negation(condition) : condition))}`,
    complete: isComplete,
  };
}

async function reduce(file: string, flags: Flags): Promise<void> {
  const loaded = await openNet(file, flags);
  if (!loaded) return;
  const unfolded = await forAnalysis(loaded.net, flags);
  const net = await unlessRefused(file, loaded, flags, () => detached(unfolded));
  if (!net) return;
  const obstacle = isTimed(net) || hasRealPlaces(net) ? 'the rules keep neither times, rates nor amounts' : obstacleToReducing(net);
  if (obstacle) throw new UserError(`This net is not reduced, because ${obstacle}.`);
  const reduction = finish(reductionOf(net));
  const { names, roots, equations } = reduction;
  const formula = flags.formula === undefined ? undefined : await projected(loaded, unfolded, reduction, flags.formula);
  const size = ({ places, transitions }: Net): { places: number; transitions: number } => ({
    places: places.length,
    transitions: transitions.length,
  });
  if (flags.json) {
    return printJson({
      original: size(net),
      net: size(reduction.net),
      text: printNet(reduction.net),
      roots: roots.map((root) => names[root]),
      equations: equations.map((equation) => ({
        kind: equation.kind,
        text: equationText(reduction, equation),
        place: names[equation.place],
        parts: partsOf(equation).map((part) => names[part]),
      })),
      formula,
    });
  }
  const [before, after] = [net, reduction.net].map(
    ({ places, transitions }) => `${counted(places.length, 'place')} and ${counted(transitions.length, 'transition')}`,
  );
  const comments = (title: string, lines: readonly string[]): string[] =>
    lines.length > 0 ? [[title, ...lines.map((line) => `  ${line}`)].map((line) => `// ${line}\n`).join('')] : [];
  print(
    harmless(
      [
        `// Reduced from ${before} to ${after}.\n`,
        ...comments(
          'Equations:',
          equations.map((equation) => equationText(reduction, equation)),
        ),
        ...comments('Token flow graph (+ is a part of the place above, = follows from it):', flowGraphLines(reduction)),
        printNet(reduction.net),
        ...(formula
          ? [
              `// The projection is ${formula.complete ? 'complete: it has the same verdict as the formula' : 'incomplete: only a witness for it carries over'}.\ncheck ${formula.text}`,
            ]
          : []),
      ]
        .join('\n')
        .trimEnd(),
    ),
  );
}

export function addReduce(program: Command): void {
  withCommonFlags(
    program
      .command('reduce')
      .description("print a smaller net, and the equations that tie its markings to the original's")
      .argument('<file>'),
  )
    .option('--formula <formula>', 'project a condition, such as "always a + b <= 1", onto the reduced net')
    .action(reduce);
}
