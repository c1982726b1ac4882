/** Breaks a check down into questions for the board. */
import { not, type Expression } from '../net/expression.js';
import type { Claim, Formula } from '../net/formula.js';
import { conjunction, disjunction, judgeGoal, negated, type Judge, type Judges } from './verdicts.js';

function judgeReach(judges: Judges, condition: Expression, origin: number | undefined): Judge<boolean> {
  return condition.kind === 'deadlock' ? judges.deadlock : judgeGoal(judges.board.ask({ kind: 'reach', condition, origin }));
}

function judgeFormula(judges: Judges, formula: Formula, origin: number | undefined): Judge<boolean> {
  const part = (operand: Formula): Judge<boolean> => judgeFormula(judges, operand, origin);
  if (formula.kind === 'not') return negated(part(formula.operand));
  if (formula.kind === 'and') return conjunction(formula.operands.map(part));
  if (formula.kind === 'or') return disjunction(formula.operands.map(part));
  if (formula.kind === 'EF' && formula.operand.kind === 'state') return judgeReach(judges, formula.operand.condition, origin);
  if (formula.kind === 'AG' && formula.operand.kind === 'state') return negated(judgeReach(judges, not(formula.operand.condition), origin));
  return judgeGoal(judges.board.ask({ kind: 'temporal', formula, origin }));
}

export function judgeClaim(judges: Judges, claim: Claim, origin: number | undefined): Judge<boolean> {
  const part = (operand: Claim): Judge<boolean> => judgeClaim(judges, operand, origin);
  switch (claim.kind) {
    case 'formula': return judgeFormula(judges, claim.formula, origin);
    case 'not': return negated(part(claim.operand));
    case 'and': return conjunction(claim.operands.map(part));
    case 'or': return disjunction(claim.operands.map(part));
    case 'bounded': return claim.place === undefined ? judges.bounded : judges.placeBounded(claim.place);
    case 'live': return claim.transition === undefined ? judges.live : judges.transitionLive(claim.transition);
    case 'safe': return judges.safe;
    case 'reversible': return judges.reversible;
    case 'sound': return () => undefined;
  }
}
