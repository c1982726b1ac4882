import { operandsOf, type Expression } from '../../engine/net/expression.js';
import { subformulas, type Claim, type Formula } from '../../engine/net/formula.js';
import { quoteName } from '../../engine/net/names.js';
import type { Net } from '../../engine/net/net.js';
import type { SourceMap } from '../../engine/net/source-map.js';
import type { Finding } from './finding.js';

/** The places and transitions that mention, or are mentioned by, something else. */
function connected(net: Net): { place: Set<number>; transition: Set<number> } {
  const place = new Set<number>();
  const transition = new Set<number>();
  /** Returns whether the expression mentions any node. */
  const visit = (expression: Expression): boolean => {
    if (expression.kind === 'tokens') place.add(expression.place);
    else if (expression.kind === 'enabled') transition.add(expression.transition);
    else if (expression.kind === 'marking') for (const arc of expression.tokens) place.add(arc.place);
    else return operandsOf(expression).map(visit).includes(true);
    return true;
  };
  const visitFormula = (formula: Formula): void =>
    formula.kind === 'state' ? void visit(formula.condition) : subformulas(formula).forEach(visitFormula);
  const visitClaim = (claim: Claim): void => {
    if (claim.kind === 'formula') visitFormula(claim.formula);
    else if (claim.kind === 'not') visitClaim(claim.operand);
    else if (claim.kind === 'and' || claim.kind === 'or') claim.operands.forEach(visitClaim);
    else if (claim.kind === 'bounded' && claim.place !== undefined) place.add(claim.place);
    else if (claim.kind === 'live' && claim.transition !== undefined) transition.add(claim.transition);
  };

  net.transitions.forEach(({ inputs, outputs, reads, inhibitors, resets, sets, guard, timing, weight }, index) => {
    const places = [...inputs.flat(), ...outputs.flat(), ...reads, ...inhibitors, ...sets].map((arc) => arc.place).concat(resets);
    for (const touched of places) place.add(touched);
    for (const { value } of sets) visit(value.expression);
    const mentions = [guard, timing?.rate, weight].map((written) => written && visit(written.expression));
    if (mentions.includes(true) || places.length > 0) transition.add(index);
  });
  for (const { winner, loser } of net.preferences) transition.add(winner).add(loser);
  for (const { expression } of [...net.lets, ...net.finals]) visit(expression);
  for (const { claim } of net.checks) visitClaim(claim);
  return { place, transition };
}

export function unconnected(net: Net, source: SourceMap): Finding[] {
  const linked = connected(net);
  return (
    [
      ['place', net.places, source.places],
      ['transition', net.transitions, source.transitions],
    ] as const
  ).flatMap(([kind, nodes, sites]) =>
    nodes.flatMap(({ name }, index): Finding[] =>
      linked[kind].has(index)
        ? []
        : [
            {
              code: 'unconnected',
              severity: 'warning',
              range: sites[index].name,
              message: `The ${kind} ${quoteName(name)} is not connected to anything.`,
              subject: { kind, index },
            },
          ],
    ),
  );
}
