import type { Net } from '../net/net.js';
import { ticksOf } from '../net/ticks.js';
import { hasRealPlaces } from '../net/timing.js';
import { counted } from '../net/wording.js';
import { Agenda, Board, type Fact } from './board.js';
import { judgeClaim } from './claims.js';
import { mayBeInvalid } from './logic/validity.js';
import { classProperties, type Count, type Faults, type Property, type Report, type Request, type Verdict } from './report.js';
import type { Subject } from './schedule.js';
import { hasLinearClasses } from './timed/classes.js';
import { judgeTimelock } from './timed/timelock.js';
import { judgeGoal, Judges, type Judge } from './verdicts.js';

/** Why work ended: nothing was left to try, the time was up, or the thread that did it failed. */
export type Ending = { readonly kind: 'done' | 'time' } | { readonly kind: 'failed'; readonly cause: string };

/** A request about a net, with what is known so far. Each thread that takes part holds its own copy, and they exchange facts. */
export class Inquiry implements Subject {
  readonly board: Board;
  private readonly judges: Judges;
  private readonly checks: readonly Judge<boolean>[];
  private readonly maxima: readonly Judge<Count>[];
  private readonly invalid: Judge<boolean>;
  private readonly timelock: Judge<boolean>;

  constructor(
    readonly net: Net,
    private readonly request: Request,
    announce?: (fact: Fact) => void,
  ) {
    this.board = new Board(net, announce);
    this.judges = new Judges(this.board);
    this.checks = request.checks ? net.checks.map(({ claim, origin }) => judgeClaim(this.judges, claim, origin)) : [];
    this.maxima = (request.maxima ?? []).map((places) =>
      this.judges.maximum(places.length === 1 ? this.board.quantities[places[0]] : this.board.measure(places)),
    );
    this.invalid = mayBeInvalid(net) ? judgeGoal(this.board.mayBeInvalid) : () => ({ value: false, method: 'structure' });
    this.timelock = judgeTimelock(this.judges);
  }

  review(): void {
    const agenda = new Agenda();
    if (!this.board.invalid) this.judge(agenda, undefined);
    this.board.open = agenda;
  }

  /** Whether nothing is left to find out. */
  get isSettled(): boolean {
    this.review();
    return this.board.open.isEmpty && !this.board.open.wantsStructure;
  }

  /** Without an ending, the report of work in progress. */
  report(ending?: Ending): Report {
    return this.judge(new Agenda(), ending);
  }

  private judgeOf(property: Property): Judge<boolean | string> {
    if (property === 'classes' || property === 'classEdges') return this.judges.classCount(property);
    return property === 'states' || property === 'edges' ? this.judges.count(property) : this.judges[property];
  }

  private judge(agenda: Agenda, ending: Ending | undefined): Report {
    const undecided = { value: null, reason: this.reason(ending) };
    const verdict = <Value>(judge: Judge<Value>): Verdict<Value> => judge(agenda) ?? undecided;
    const { judges, request, net, board } = this;
    agenda.wantsStructure = request.structure === true && !board.structure;
    if (request.bounds) net.places.forEach((_, place) => judges.maximum(board.quantities[place])(agenda));
    const faults: Faults | undefined = !request.faults
      ? undefined
      : {
          realDeadlock: verdict(judges.realDeadlock),
          places: net.places.map((_, place) => {
            const { atLeast, atMost } = board.quantities[place];
            return { bounded: verdict(judges.placeBounded(place)), atLeast, atMost };
          }),
          fires: net.transitions.map((_, transition) => verdict(judges.fires(transition))),
          invalid: verdict(this.invalid),
          timelock: verdict(this.timelock),
        };
    const answer = (property: Property): Verdict<boolean | string> =>
      (classProperties as readonly string[]).includes(property) && !hasLinearClasses(net)
        ? { value: null, reason: 'linear classes are not exact where priorities depend on the clocks, or a duration can wait for room' }
        : verdict(this.judgeOf(property));
    return {
      properties: Object.fromEntries(request.properties.map((property) => [property, answer(property)])),
      checks: this.checks.map(verdict),
      maxima: this.maxima.map(verdict),
      faults,
      structure: board.structure,
      invalid: board.invalid,
      finished: ending !== undefined,
    };
  }

  private reason(ending: Ending | undefined): string {
    const { invalid, explored, notes, pumped } = this.board;
    if (invalid) return `the net reaches an invalid value: ${invalid.message}`;
    if (hasRealPlaces(this.net)) return 'the net has real places, which only a simulation can follow';
    if (!ending) return 'still being analysed';
    if (ending.kind === 'failed') return ending.cause;
    const after = explored > 0 ? ` after ${counted(explored, 'marking')}` : '';
    if (ending.kind === 'time') return [`time ran out${after}`, ...notes].join('; ');
    if (!ticksOf(this.net).isExact) return 'the time bounds are too fine for their range to be compared exactly';
    if (notes.size > 0) return [...notes].map((note) => (note.endsWith('explicit search') ? note + after : note)).join('; ');
    return pumped ? 'the net has infinitely many markings, and no method settles this for it' : 'no method settles this for this net';
  }
}
