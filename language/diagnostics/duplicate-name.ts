import { quoteName } from '../../engine/net/names.js';
import { errorAt, type Problem } from '../../engine/net/problem.js';
import { isNetName, isTransition, type Model } from '../generated/ast.js';
import { declaredIn, kindName, type Declared } from '../scope.js';
import { nameRange } from '../syntax/ranges.js';

export function duplicateNames(model: Model): Problem[] {
  const problems = model.declarations
    .filter(isNetName)
    .slice(1)
    .map((node) => errorAt('duplicate-name', nameRange(node), 'The net already has a name.'));
  const first = new Map<string, Declared>();
  for (const node of declaredIn(model)) {
    const earlier = first.get(node.name);
    if (!earlier) first.set(node.name, node);
    else {
      const range = nameRange(earlier);
      const message = `${quoteName(node.name)} is already the name of a ${kindName(earlier)}, on line ${range.start.line + 1}.`;
      problems.push({ ...errorAt('duplicate-name', nameRange(node), message), related: [{ range, message: 'The first declaration' }] });
    }
  }
  // A trace could not tell a transition called `t/1` from the first branch of t.
  for (const node of first.values()) {
    const [, base, branch] = (node.$type === 'Transition' && /^(.*)\/([1-9]\d*)$/.exec(node.name)) || [];
    const owner = base === undefined ? undefined : first.get(base);
    const branches = isTransition(owner) ? owner.inputs.length * owner.outputs.length : 0;
    if (branches > 1 && Number(branch) <= branches)
      problems.push(errorAt('duplicate-name', nameRange(node), `${quoteName(node.name)} is already the name of a branch.`));
  }
  return problems;
}
