/** A file has one namespace, so one table resolves every name. */
import type { AstNode } from 'langium';
import { derived } from '../engine/net/net.js';
import { isCheck, isNamed, isPlaces, type Check, type Model, type Named } from './generated/ast.js';

export type Declared = Named | (Check & { readonly name: string });

/** Everything with a name, in the order of the text. */
export const declaredIn: (model: Model) => readonly Declared[] = derived((model) =>
  model.declarations
    .flatMap((node): AstNode[] => (isPlaces(node) ? node.places : [node]))
    .filter((node): node is Declared => (isNamed(node) || isCheck(node)) && node.name !== undefined),
);

/** What a name refers to: its first declaration. Nothing refers to a check, so `check live: live` means the built-in. */
export const symbolsOf: (model: Model) => ReadonlyMap<string, Named> = derived((model) => {
  const symbols = new Map<string, Named>();
  for (const node of declaredIn(model)) if (node.$type !== 'Check' && !symbols.has(node.name)) symbols.set(node.name, node);
  return symbols;
});

export function kindName({ $type }: Declared): string {
  return { Constant: 'constant', Let: '`let`', Place: 'place', Transition: 'transition', Check: 'check' }[$type];
}
