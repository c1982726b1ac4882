import type Fraction from 'fraction.js';
import type { AstNode, Reference } from 'langium';
import type { Value } from '../../engine/net/expression.js';
import type { Problem } from '../../engine/net/problem.js';
import type { Range } from '../../engine/net/source-map.js';
import { builtins } from '../builtins.js';
import { wrongKind } from '../diagnostics/type-mismatch.js';
import { unknownName, type Sought } from '../diagnostics/unknown-name.js';
import type { Constant, Let, Model, Named, Place, Transition } from '../generated/ast.js';
import { declaredIn, symbolsOf } from '../scope.js';
import { syntaxOf } from '../syntax/parser.js';
import { nodeRange } from '../syntax/ranges.js';
import type { Typed } from './expressions.js';

/** Looking for a near name takes a pass over all names, so only the first few unknown ones get a fix. */
const mostSuggestions = 30;

/** What the lowering of one file shares: its names, and the problems so far. */
export class Context {
  readonly problems: Problem[] = [];
  /** Becomes `SourceMap.expressions`. */
  readonly origins: Range[] = [];
  readonly symbols: ReadonlyMap<string, Named>;
  readonly places: readonly Place[];
  readonly transitions: readonly Transition[];
  /** Constants and `let`s that are done; undefined for one with an error. */
  readonly definitions: Map<Constant | Let, Typed | undefined> = new Map();
  /** Constants and `let`s that are being lowered, outermost first. */
  readonly pending: (Constant | Let)[] = [];
  readonly fractions: Map<Constant | Let, Fraction> = new Map();
  /** Rates that are done, in both their meanings. */
  readonly rates: Map<Transition, { readonly firing: Typed; readonly flowing: Typed } | undefined> = new Map();
  /** Set while a rate is being lowered. */
  reaction?: { readonly transition: Transition; readonly isFlow: boolean };
  /** The transitions that take time. Their places and their ends follow the declared ones, in this order. */
  readonly lasting: readonly Transition[];
  /** How many expressions are being lowered, one inside the other. */
  nesting: number = 0;
  private readonly indices: Map<Place | Transition, number> = new Map();
  private suggestions: number = 0;

  constructor(
    readonly model: Model,
    readonly overrides: ReadonlyMap<string, Value>,
  ) {
    this.symbols = symbolsOf(model);
    this.places = declaredIn(model).filter((node) => node.$type === 'Place');
    this.transitions = declaredIn(model).filter((node) => node.$type === 'Transition');
    this.lasting = this.transitions.filter((node) => node.clauses.some(({ $type }) => $type === 'Duration'));
    for (const nodes of [this.places, this.transitions]) nodes.forEach((node, index) => this.indices.set(node, index));
  }

  get placeCount(): number {
    return this.places.length + this.lasting.length;
  }

  /** Returns nothing, which is what lowering gives for anything with an error. */
  report(problem: Problem): undefined {
    this.problems.push(problem);
    return undefined;
  }

  isBroken(node: AstNode): boolean {
    return syntaxOf(this.model).broken.has(node.$type === 'Place' ? (node.$container as AstNode) : node);
  }

  originOf(node: AstNode): number {
    return this.origins.push(nodeRange(node)) - 1;
  }

  indexOf(node: Place | Transition): number {
    return this.indices.get(node) as number;
  }

  /** The index of the place or transition that the reference names. */
  resolve({ $refText: name, $refNode }: Reference<Named>, sought: 'place' | 'transition'): number | undefined {
    const found = this.symbols.get(name);
    if (found?.$type === (sought === 'place' ? 'Place' : 'Transition')) return this.indexOf(found as Place | Transition);
    const range = $refNode?.range ?? nodeRange(this.model);
    return found ? this.report(wrongKind(range, found, sought)) : this.unknown(name, range, sought);
  }

  unknown(name: string, range: Range, sought: Sought): undefined {
    // The declaration may be in the text that a syntax error made the parser skip.
    if (syntaxOf(this.model).skippedNames.has(name)) return undefined;
    return this.report(
      unknownName(this.model, name, range, sought, this.suggestions++ < mostSuggestions ? this.candidates(sought) : undefined),
    );
  }

  private candidates(sought: Sought): string[] {
    const types = {
      place: ['Place'],
      transition: ['Transition'],
      constant: ['Constant'],
      function: [],
      value: ['Place', 'Constant', 'Let'],
    }[sought] as string[];
    const builtin = [...builtins]
      .filter(([, { fewest }]) => sought === 'function' || (sought === 'value' && fewest === 0))
      .map(([name]) => name);
    return [...this.symbols.values()]
      .filter(({ $type }) => types.includes($type))
      .map(({ name }) => name)
      .concat(builtin);
  }
}
