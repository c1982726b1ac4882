import type { AstNode } from 'langium';
import { quoteName } from '../../engine/net/names.js';
import { errorAt, type Problem } from '../../engine/net/problem.js';
import { pointAt, type Range } from '../../engine/net/source-map.js';
import { clipped } from '../../engine/net/wording.js';
import type { Builtin } from '../builtins.js';
import { kindName, type Declared } from '../scope.js';
import { nodeRange } from '../syntax/ranges.js';
import { textOf } from '../syntax/text.js';

export function mismatch(node: AstNode, message: string): Problem {
  return errorAt('type-mismatch', nodeRange(node), message);
}

export function wrongKind(range: Range, found: Declared, wanted: string): Problem {
  const hint =
    found.$type === 'Transition' && wanted === 'value' ? ` Write enabled(${quoteName(found.name)}) to ask whether it can fire.` : '';
  return errorAt('type-mismatch', range, `${quoteName(found.name)} is a ${kindName(found)}, but a ${wanted} is needed here.${hint}`);
}

export function notANumber(node: AstNode): Problem {
  return mismatch(node, `A number is needed here, but ${clipped(textOf(node), 40)} is a condition. 'if … then 1 else 0' makes it one.`);
}

export function notACondition(node: AstNode): Problem {
  const text = clipped(textOf(node), 40);
  const problem = mismatch(node, `A condition is needed here, but ${text} is a number. Compare it, as in ${text} > 0.`);
  return node.$type === 'Conditional'
    ? problem
    : { ...problem, fixes: [{ title: "Add '> 0'", edits: [{ range: pointAt(problem.range.end), newText: ' > 0' }] }] };
}

export function wrongOperandCount(node: AstNode, { signature }: Builtin): Problem {
  return mismatch(node, `This is written ${signature}.`);
}

export function bareCondition(node: AstNode): Problem {
  const problem = mismatch(node, "This would test the first marking only. Start it with 'always', 'never' or 'possibly'.");
  const words = textOf(node) === 'deadlock' ? ['never', 'possibly'] : ['always', 'never', 'possibly'];
  return {
    ...problem,
    fixes: words.map((word) => ({ title: `Add '${word}'`, edits: [{ range: pointAt(problem.range.start), newText: `${word} ` }] })),
  };
}
