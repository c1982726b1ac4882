import { GrammarUtils, type AstNode } from 'langium';
import { pointAt, type Range } from '../../engine/net/source-map.js';

export function nodeRange(node: AstNode): Range {
  return node.$cstNode?.range ?? (node.$container ? nodeRange(node.$container) : pointAt({ line: 0, character: 0 }));
}

export function nameRange(node: AstNode, property: string = 'name'): Range {
  return GrammarUtils.findNodeForProperty(node.$cstNode, property)?.range ?? nodeRange(node);
}
