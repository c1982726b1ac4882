/** From the facts on a board to the properties of the net. Whatever blocks a verdict goes on the agenda. */
import { allOf, anyOf, compare, constant, tokens } from '../net/expression.js';
import { nameMarking, quoteName } from '../net/names.js';
import { initialMarking, maxTokens } from '../net/net.js';
import { declaredCounts } from '../net/phases.js';
import { timeRestricts } from '../net/ranking.js';
import { isTimed } from '../net/timing.js';
import { Agenda, type Board, type Goal, type Quantity } from './board.js';
import type { Count, Decided, Witness } from './report.js';
import { workflowShape } from './structure/workflow.js';

/** Gives the verdict, or nothing after noting on the agenda what would settle it. */
export type Judge<Value> = (agenda: Agenda) => Decided<Value> | undefined;

export function judgeGoal(goal: Goal): Judge<boolean> {
  return (agenda) => {
    if (!goal.answer) return void agenda.goals.add(goal);
    const { value, method, witness, explanation } = goal.answer;
    return { value, method, witness, explanation };
  };
}

export function negated(judge: Judge<boolean>): Judge<boolean> {
  return (agenda) => {
    const verdict = judge(agenda);
    return verdict && { ...verdict, value: !verdict.value };
  };
}

/** The method that did most of the work, or the two that shared it. */
function mainMethod(verdicts: readonly { readonly method: string }[]): string {
  const uses = new Map<string, number>();
  for (const method of verdicts.flatMap((verdict) => verdict.method.split(', '))) uses.set(method, (uses.get(method) ?? 0) + 1);
  return (
    [...uses]
      .sort((a, b) => b[1] - a[1])
      .slice(0, 2)
      .map(([method]) => method)
      .join(', ') || 'structure'
  );
}

/** Collects wishes that count only if the verdict stays open. */
function tentatively<Value>(agenda: Agenda, judge: Judge<Value>): Decided<Value> | undefined {
  const verdict = judge(new Agenda());
  return verdict ?? judge(agenda);
}

export function conjunction(judges: readonly Judge<boolean>[]): Judge<boolean> {
  return (outer) =>
    tentatively(outer, (agenda) => {
      const verdicts: Decided<boolean>[] = [];
      for (const judge of judges) {
        const verdict = judge(agenda);
        if (verdict?.value === false) return verdict;
        if (verdict) verdicts.push(verdict);
      }
      if (verdicts.length < judges.length) return undefined;
      return verdicts.length === 1 ? verdicts[0] : { value: true, method: mainMethod(verdicts) };
    });
}

export function disjunction(judges: readonly Judge<boolean>[]): Judge<boolean> {
  return negated(conjunction(judges.map(negated)));
}

export class Judges {
  readonly deadlockGoal: Goal<'reach'>;
  private readonly realDeadlockGoal: Goal<'reach'>;
  private readonly soundGoal: Goal<'sound'>;
  private readonly total: Quantity;
  private readonly places: readonly Quantity[];
  /** The witness for what is already so in the initial marking. */
  readonly atStart: Witness;

  constructor(readonly board: Board) {
    const { net } = board;
    this.places = board.quantities.slice(0, declaredCounts(net).places);
    this.total = board.measure(this.places.map(({ id }) => id));
    this.atStart = { trace: [], marking: nameMarking(net, initialMarking(net)) };
    this.soundGoal = board.ask({ kind: 'sound' });
    this.deadlockGoal = net.finals.length > 0 ? board.ask({ kind: 'reach', condition: { kind: 'deadlock' } }) : board.stuck;
    const consumed = new Set(net.transitions.flatMap(({ inputs }) => inputs.flat().map(({ place }) => place)));
    const tokensWait = anyOf([...consumed].map((place) => compare(tokens(place), '>', constant(0))));
    this.realDeadlockGoal =
      net.finals.length > 0 ? this.deadlockGoal : board.ask({ kind: 'reach', condition: allOf([{ kind: 'stuck' }, tokensWait]) });
  }

  readonly deadlock: Judge<boolean> = (agenda) => {
    if (this.realDeadlockGoal.answer?.value) return judgeGoal(this.realDeadlockGoal)(agenda);
    return this.ifEverStuck(this.deadlockGoal, agenda);
  };

  readonly realDeadlock: Judge<boolean> = (agenda) => this.ifEverStuck(this.realDeadlockGoal, agenda);

  private ifEverStuck(goal: Goal, agenda: Agenda): Decided<boolean> | undefined {
    return judgeGoal(this.board.stuck.answer?.value === false ? this.board.stuck : goal)(agenda);
  }

  /** The unbounded place to name, among the declared ones. */
  private get pumped(): Quantity | undefined {
    const { pumped } = this.board;
    return !pumped || pumped.id < this.places.length ? pumped : this.places.find(({ pump }) => pump);
  }

  placeBounded(place: number): Judge<boolean> {
    const quantity = this.board.quantities[place];
    return (agenda) => {
      if (quantity.pump) return { value: false, method: quantity.method, witness: quantity.pump };
      if (quantity.atMost < Infinity) return { value: true, method: quantity.method };
      return void agenda.limit(quantity, maxTokens);
    };
  }

  readonly bounded: Judge<boolean> = (agenda) => {
    const { pumped } = this;
    return (pumped ? this.placeBounded(pumped.id) : conjunction(this.places.map(({ id }) => this.placeBounded(id))))(agenda);
  };

  readonly safe: Judge<boolean> = (agenda) => {
    const doubtful = this.places.filter(({ atMost }) => atMost > 1);
    if (doubtful.length === 0) return { value: true, method: mainMethod(this.places) };
    const verdict = negated(judgeGoal(this.board.unsafe))(agenda);
    if (!verdict) for (const quantity of doubtful) agenda.limit(quantity, 1);
    return verdict;
  };

  fires(transition: number): Judge<boolean> {
    return (agenda) => {
      const verdict = judgeGoal(this.board.fires[transition])(agenda);
      if (verdict?.value !== false) return verdict;
      const { name } = this.board.net.transitions[transition];
      return {
        ...verdict,
        witness: { ...this.atStart, transition: name },
        explanation: [`${quoteName(name)} can never fire`, verdict.explanation].filter(Boolean).join(': '),
      };
    };
  }

  readonly quasiLive: Judge<boolean> = (agenda) => conjunction(this.board.fires.map(({ transition }) => this.fires(transition)))(agenda);

  transitionLive(transition: number): Judge<boolean> {
    const { stuck, reversible, fires, live, net } = this.board;
    const { name } = net.transitions[transition];
    return (agenda) => {
      if (fires[transition].answer?.value === false) return this.fires(transition)(agenda);
      const end = [this.realDeadlockGoal, this.deadlockGoal, stuck].find(({ answer }) => answer?.value)?.answer;
      if (end)
        return {
          value: false,
          method: end.method,
          witness: end.witness && { ...end.witness, transition: name },
          explanation: 'the net can stop',
        };
      // The initial marking may come back with other clocks.
      if (reversible.answer?.value && fires[transition].answer?.value && !timeRestricts(net))
        return { value: true, method: reversible.answer.method };
      const verdict = judgeGoal(live[transition])(agenda);
      if (!verdict) for (const goal of [stuck, fires[transition]]) if (!goal.answer) agenda.goals.add(goal);
      return verdict?.value === false ? { ...verdict, explanation: `${quoteName(name)} can be lost for good` } : verdict;
    };
  }

  readonly live: Judge<boolean> = (agenda) => conjunction(this.board.live.map(({ transition }) => this.transitionLive(transition)))(agenda);

  readonly reversible: Judge<boolean> = (agenda) => {
    const { stuck, reversible } = this.board;
    const end = stuck.answer;
    if (end?.witness)
      return end.witness.trace.length === 0
        ? { value: true, method: end.method }
        : { value: false, method: end.method, witness: end.witness };
    const verdict = judgeGoal(reversible)(agenda);
    if (!verdict && !end) agenda.goals.add(stuck);
    return verdict;
  };

  readonly stableMarking: Judge<boolean> = (agenda) =>
    disjunction(this.places.map(({ id }) => negated(judgeGoal(this.board.varies[id]))))(agenda);

  readonly sound: Judge<boolean> = (agenda) => {
    const shape = workflowShape(this.board.net);
    return typeof shape === 'string'
      ? { value: false, method: 'structure', explanation: `this is no workflow net, because ${shape}` }
      : judgeGoal(this.soundGoal)(agenda);
  };

  private infinite(): Decided<Count> | undefined {
    const { pumped } = this.board;
    return pumped && { value: 'infinite', method: pumped.method };
  }

  count(what: 'states' | 'edges'): Judge<Count> {
    return (agenda) => {
      const verdict = this.infinite() ?? this.board.counts[what];
      if (verdict) return verdict;
      agenda.counts.add(what);
      return void this.bounded(agenda);
    };
  }

  /** Without time, every marking is one class. */
  classCount(what: 'classes' | 'classEdges'): Judge<Count> {
    if (!isTimed(this.board.net)) return this.count(what === 'classes' ? 'states' : 'edges');
    return (agenda) => {
      const verdict = this.infinite() ?? this.board.counts[what];
      agenda.wantsClasses ||= !verdict;
      return verdict ?? void this.bounded(agenda);
    };
  }

  maximum(quantity: Quantity): Judge<Count> {
    return (agenda) => {
      const parts = quantity.places.map((place) => this.board.quantities[place]);
      const pumped = parts.find(({ pump }) => pump);
      if (pumped) return { value: 'infinite', method: pumped.method };
      if (quantity.atLeast === quantity.atMost) return { value: String(quantity.atMost), method: quantity.method };
      const sum = parts.reduce((total, { atMost }) => total + atMost, 0);
      if (sum === quantity.atLeast && Number.isSafeInteger(sum)) return { value: String(sum), method: mainMethod(parts) };
      agenda.limit(quantity, quantity.atLeast);
      for (const { id } of parts) this.placeBounded(id)(agenda);
      return undefined;
    };
  }

  readonly maxTokensPerMarking: Judge<Count> = (agenda) => this.maximum(this.total)(agenda);

  readonly maxTokensInPlace: Judge<Count> = (agenda) => {
    if (this.pumped) return this.infinite();
    const most = this.places.reduce((best, { atLeast }) => Math.max(best, atLeast), 0);
    const doubtful = this.places.filter(({ atMost }) => atMost > most);
    for (const quantity of doubtful) agenda.limit(quantity, most);
    return doubtful.length === 0 ? { value: String(most), method: mainMethod(this.places) } : undefined;
  };
}
