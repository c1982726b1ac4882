import { contains, type Expression } from '../net/expression.js';
import { initialMarking } from '../net/net.js';
import { Overflow } from '../semantics/arithmetic.js';
import { compile, type Compiled } from '../semantics/compile.js';
import { rulesOf } from '../semantics/rules.js';
import type { Agenda, Board, Goal, Quantity } from './board.js';
import { mayFail } from './logic/validity.js';

interface Watch {
  readonly goal: Goal<'reach'>;
  readonly holds: Compiled<boolean>;
}

interface Sum {
  readonly quantity: Quantity;
  most: number;
}

/** Whether the condition can hold only where nothing is enabled. */
export function impliesStuck(condition: Expression): boolean {
  return condition.kind === 'stuck' || condition.kind === 'deadlock' || (condition.kind === 'and' && condition.operands.some(impliesStuck));
}

/** Learns what there is to learn from looking at reachable markings, for any technique that visits some. */
export class Observer {
  /** The most and the fewest tokens seen in each place. */
  readonly most: Float64Array;
  readonly fewest: Float64Array;
  /** 1 for each move that was seen able to fire. */
  readonly fired: Uint8Array;
  private readonly can: Uint8Array;
  /** Evaluated at every stop, only to learn whether that throws. */
  private readonly riskyFinals?: Compiled<boolean>;
  private watches: Watch[] = [];
  private stuckWatches: Watch[] = [];
  private sums: Sum[] = [];
  private asksEnabled: boolean = false;
  private wantsUnsafe: boolean = false;
  private agenda?: Agenda;

  /**
   * `found` is called while the marking that satisfies the goal is being observed. An observer that `improves` also looks for
   * what is already found, until it has a witness of its own.
   */
  constructor(
    private readonly board: Board,
    private readonly method: string,
    private readonly found: (goal: Goal<'reach' | 'unsafe'>) => void,
    private readonly improves: boolean = false,
  ) {
    this.most = Float64Array.from(initialMarking(board.net));
    this.fewest = this.most.slice();
    this.fired = new Uint8Array(rulesOf(board.net).length);
    this.can = new Uint8Array(this.fired.length);
    if (board.net.finals.some(({ expression }) => mayFail(expression))) this.riskyFinals = compile(board.net, { kind: 'deadlock' });
    this.flush();
  }

  /** The goals that every marking so far was tested for, and that none satisfied. */
  get unmet(): Goal<'reach'>[] {
    return [...this.watches, ...this.stuckWatches].map(({ goal }) => goal);
  }

  get measured(): Quantity[] {
    return this.sums.map(({ quantity }) => quantity);
  }

  /** `moves` lists the `count` moves that can fire. */
  observe(marking: Float64Array, moves: Int32Array, count: number): void {
    const { most, fewest, fired } = this;
    let crowded = false;
    for (let place = 0; place < marking.length; place++) {
      const tokens = marking[place];
      if (tokens > most[place]) most[place] = tokens;
      else if (tokens < fewest[place]) fewest[place] = tokens;
      if (tokens > 1) crowded = true;
    }
    if (crowded && this.wantsUnsafe) {
      this.wantsUnsafe = false;
      this.found(this.board.unsafe);
    }
    for (let i = 0; i < count; i++) fired[moves[i]] = 1;
    for (const sum of this.sums) {
      const { places } = sum.quantity;
      let total = 0;
      for (let i = 0; i < places.length; i++) total += marking[places[i]];
      if (total > sum.most) sum.most = total;
    }
    if (count === 0) {
      this.riskyFinals?.(marking, this.can, 0);
      this.stuckWatches = this.test(this.stuckWatches, marking, 0);
    }
    if (this.watches.length === 0) return;
    if (this.asksEnabled) for (let i = 0; i < count; i++) this.can[moves[i]] = 1;
    this.watches = this.test(this.watches, marking, count);
    if (this.asksEnabled) for (let i = 0; i < count; i++) this.can[moves[i]] = 0;
  }

  private test(watches: Watch[], marking: Float64Array, count: number): Watch[] {
    let left = watches;
    for (const watch of watches) {
      if (!watch.holds(marking, this.can, count)) continue;
      left = left.filter((other) => other !== watch);
      this.found(watch.goal);
    }
    return left;
  }

  /** Puts what was seen on the board, and takes up the board's agenda. */
  flush(): void {
    const { board, most, fewest } = this;
    const answer = { value: true, method: this.method };
    for (let place = 0; place < most.length; place++) {
      board.saw(board.quantities[place], most[place]);
      if (most[place] > fewest[place] && !board.varies[place].answer) board.answer(board.varies[place], answer);
    }
    rulesOf(board.net).forEach(({ transition }, move) => {
      if (this.fired[move] === 1 && !board.fires[transition].answer) board.answer(board.fires[transition], answer);
    });
    for (const { quantity, most: total } of this.sums) {
      if (!Number.isSafeInteger(total)) throw new Overflow();
      board.saw(quantity, total);
    }
    if (this.agenda !== board.open) this.follow(board.open);
  }

  /** Watches are only ever dropped, never added, so that `unmet` and `measured` speak of all markings seen. */
  private follow(agenda: Agenda): void {
    const { board } = this;
    const isWanted = (goal: Goal): boolean =>
      goal.answer ? this.improves && goal.answer.value && !goal.answer.shortest : agenda.goals.has(goal) || (goal.kind === 'reach' && impliesStuck(goal.condition));
    if (!this.agenda) {
      const watches = board.goals.filter((goal): goal is Goal<'reach'> => goal.kind === 'reach' && isWanted(goal)).map((goal) => this.watch(goal));
      this.stuckWatches = watches.filter(({ goal }) => impliesStuck(goal.condition) && !mayFail(goal.condition));
      this.watches = watches.filter((watch) => !this.stuckWatches.includes(watch));
      this.sums = [...agenda.ceilings.keys()].filter(({ id }) => id >= this.most.length).map((quantity) => ({ quantity, most: 0 }));
      this.wantsUnsafe = true;
    }
    this.agenda = agenda;
    this.watches = this.watches.filter(({ goal }) => isWanted(goal));
    this.stuckWatches = this.stuckWatches.filter(({ goal }) => isWanted(goal));
    this.sums = this.sums.filter(({ quantity }) => agenda.ceilings.has(quantity));
    this.wantsUnsafe &&= isWanted(board.unsafe);
    this.asksEnabled = this.watches.some(({ goal }) => contains(goal.condition, ({ kind }) => kind === 'enabled' || kind === 'deadlock'));
  }

  private watch(goal: Goal<'reach'>): Watch {
    let holds: Compiled<boolean> | undefined;
    return { goal, holds: (marking, can, count) => (holds ??= compile<boolean>(this.board.net, goal.condition))(marking, can, count) };
  }
}
