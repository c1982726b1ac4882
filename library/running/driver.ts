/** Drives one case from its claim to its release: takes steps, stores them, and only then lets anyone outside see them. */
import { randomInt, randomUUID } from 'node:crypto';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { Execution, type Gate, type Job, type Step } from '../../engine/runtime/execution.js';
import { restore } from '../../engine/runtime/saving.js';
import { awaitsOutside, shortfallOf } from '../../engine/runtime/standing.js';
import { InvalidValue } from '../../engine/semantics/arithmetic.js';
import { messageOf, UserError } from '../errors.js';
import { abortion, Calls, type Caller, type Extras } from './calls.js';
import { ContextVersion } from './context.js';
import { guardsOf, Hooks } from './hooks.js';
import { Journal, type CaseState } from './journal.js';
import type { Action, Outcome } from './options.js';
import type { Inner, Setup } from './setup.js';
import type { Claim, Remarks, RunEvent, SavedCase, Status } from './store.js';

/** The most steps in one commit. */
const batchSteps = 500;
/** A net that never waits still lets timers, signals and other cases have their turn this often. */
const sliceMilliseconds = 8;

export interface Family {
  actionFor(inner: Inner, job: Job): Action;
  /** Resolves once all inner nets have stored their ends. */
  settled(): Promise<unknown>;
}

interface Request {
  /** Gives a step that has to follow at once. */
  readonly work: () => Step | void;
  readonly isEdge: boolean;
  readonly resolve: () => void;
  readonly reject: (error: unknown) => void;
}

export class Driver implements Gate, Caller {
  readonly execution: Execution;
  readonly journal: Journal;
  readonly guards: Gate['guards'];
  isPaused: boolean = false;
  isOver: boolean = false;
  /** What to do once there is nothing to do but wait for the outside. */
  whenIdle: 'wait' | 'leave' | 'close' = 'wait';
  private readonly calls: Calls;
  private readonly hooks: Hooks;
  private readonly news: (() => void)[] = [];
  private readonly requests: Request[] = [];
  /** Those that are done but not yet stored. */
  private readonly answered: Request[] = [];
  /** A step that has been chosen, and waits for the hook before it. */
  private chosen?: Step;
  private ending?: { readonly status: Status; readonly remarks?: Remarks; readonly step?: string };
  /** The steps since the outside was last heard. */
  private streak: number = 0;
  private resolveSleep?: () => void;

  constructor(
    private readonly setup: Setup,
    private readonly claim: Claim,
    saved: SavedCase | undefined,
    private readonly family: Family,
  ) {
    const { loaded, clock, options } = setup;
    const state = saved?.state as CaseState | undefined;
    const context = new ContextVersion().with(ContextVersion.changesFor(saved?.context ?? options.context ?? {}));
    this.guards = guardsOf(setup, () => this.journal.context.copy());
    this.execution = new Execution(loaded.net, options.seed ?? randomInt(2 ** 32), clock.now(), this);
    this.journal = new Journal(setup, claim, this.execution, state?.nonce ?? randomUUID(), context);
    this.calls = new Calls(setup, this.execution, this.journal, this);
    this.hooks = new Hooks(setup, this.execution, this.journal);
    if (state) restore(this.execution, state, clock.now());
    for (const job of this.execution.jobs) this.calls.add(job);
    if (saved?.status === 'completed' || saved?.status === 'cancelled') [this.journal.status, this.isOver] = [saved.status, true];
  }

  get isFull(): boolean {
    return this.calls.isFull;
  }

  get isFailing(): boolean {
    return this.ending?.status === 'failed';
  }

  actionFor(inner: Inner, job: Job): Action {
    return this.family.actionFor(inner, job);
  }

  post(work: () => void): void {
    this.news.push(work);
    this.wake();
  }

  /** Has the work done between two steps, and resolves once it is stored. An edge waits while the case is paused. */
  request(work: Request['work'], isEdge: boolean = false): Promise<void> {
    if (this.isOver) return Promise.reject(this.tooLate());
    this.wake();
    return new Promise((resolve, reject) => this.requests.push({ work, isEdge, resolve, reject }));
  }

  /** The actions that are in flight may still finish, within their timeouts. */
  fail(reason: string, step?: string): void {
    this.ending ??= { status: 'failed', remarks: { notes: reason }, step };
    this.isPaused = true;
  }

  interrupt(status: 'cancelled' | 'paused', remarks?: Remarks): void {
    if (this.isOver) return;
    if (status === 'cancelled' || !this.ending) this.ending = { status, remarks };
    this.isOver = true;
    this.wake();
  }

  wake(): void {
    this.resolveSleep?.();
  }

  /** It never rejects. */
  async drive(): Promise<Outcome> {
    const { journal, calls } = this;
    try {
      await this.live();
      this.isOver = true;
      calls.abortAll(abortion(this.ending?.status === 'cancelled' ? 'cancelled' : 'stopped'));
      await this.family.settled();
      await this.conclude();
    } catch (error) {
      [this.isOver, journal.status, journal.reason] = [true, 'failed', `The case could not be stored: ${messageOf(error)}`];
      calls.abortAll(abortion('stopped'));
      await this.family.settled();
    }
    for (const { reject } of [...this.answered.splice(0), ...this.requests.splice(0)]) reject(this.tooLate());
    try {
      await this.claim.release();
    } catch {
      // A claim ends with its process at the latest.
    }
    return journal.outcome;
  }

  private tooLate(): UserError {
    const { status, reason } = this.journal;
    return new UserError(`The case ${this.setup.id} is ${this.ending?.status ?? status}.${reason === undefined ? '' : ` ${reason}`}`);
  }

  private async live(): Promise<void> {
    const { journal, calls, hooks, setup } = this;
    await nextTurn();
    for (let turns = 0, sliceEnd = performance.now() + sliceMilliseconds; !this.isOver; turns++) {
      journal.time = setup.clock.now();
      // Hooks see the start as it is.
      const isQuiet = (turns > 0 || !hooks.wantsEachStep) && this.turn();
      if (this.chosen) await this.takeChosen();
      if (journal.isAhead) {
        const stored = journal.commit();
        const events = stored instanceof Promise ? await stored : stored;
        if (hooks.isListening) await hooks.stored(events).catch((error: unknown) => this.failWith(error));
      }
      if (this.answered.length > 0) for (const { resolve } of this.answered.splice(0)) resolve();
      if (this.isOver) return;
      if (!this.isPaused) calls.launch();
      if (isQuiet && !this.isOver && this.news.length === 0 && this.nextRequest < 0) {
        const wakeTime = this.ending ? calls.lastTimeout : this.execution.wakeTime;
        if (this.ending ? wakeTime <= journal.time : wakeTime === Infinity && calls.isIdle && !this.isPaused && this.endsHere()) return;
        const cancel = wakeTime < Infinity ? setup.clock.at(wakeTime, () => this.wake()) : undefined;
        await new Promise<void>((resolve) => (this.resolveSleep = resolve));
        this.resolveSleep = undefined;
        cancel?.();
      }
      if ((!isQuiet || turns % 64 === 0) && performance.now() > sliceEnd) {
        await nextTurn();
        sliceEnd = performance.now() + sliceMilliseconds;
      }
    }
  }

  private get nextRequest(): number {
    return this.requests.length === 0 ? -1 : this.requests.findIndex(({ isEdge }) => !isEdge || !this.isPaused);
  }

  /** Does what is due, and takes in what has come from outside, one thing at a time. Tells whether nothing is left. */
  private turn(): boolean {
    const { execution, hooks } = this;
    const { time } = this.journal;
    try {
      execution.catchUp(time);
      for (let steps = hooks.wantsEachStep ? 1 : batchSteps; steps > 0; steps--) {
        // A net that always has something to do must not shut out timers and news.
        const step = this.streak < batchSteps ? execution.plan(time) : undefined;
        if (step) {
          this.streak++;
          this.choose(step);
        } else if (this.streak >= batchSteps) {
          if (!this.isPaused) execution.pass(time);
          if (!this.takeIn() || this.news.length + this.requests.length === 0) this.streak = 0;
        } else {
          this.streak = 0;
          if ((this.isPaused || !execution.pass(time)) && !this.takeIn()) return true;
        }
      }
      return false;
    } catch (error) {
      this.failWith(error);
      while (this.news.length > 0) this.news.shift()?.();
      for (const { reject } of this.requests.splice(0)) reject(new UserError(this.ending?.remarks?.notes));
      return true;
    }
  }

  private takeIn(): boolean {
    const news = this.news.shift();
    if (news) news();
    else if (this.nextRequest >= 0) {
      const [request] = this.requests.splice(this.nextRequest, 1);
      let step: Step | void = undefined;
      try {
        step = request.work();
        this.answered.push(request);
      } catch (error) {
        request.reject(error);
      }
      if (step) this.choose(step);
    } else return false;
    return true;
  }

  private choose(step: Step): void {
    if (this.setup.options.before) this.chosen = step;
    else this.take(step);
  }

  private async takeChosen(): Promise<void> {
    const step = this.chosen as Step;
    this.chosen = undefined;
    try {
      await this.hooks.before(step);
      this.take(step);
    } catch (error) {
      this.failWith(error);
      // The same end would be chosen again and again.
      if (step.job) this.isOver = true;
    }
  }

  private take(step: Step): void {
    const { execution, journal, calls } = this;
    const { offer, branch, job } = step;
    const { label, timeoutBranch } = execution.traits[offer.transition];
    let started: Job | undefined;
    try {
      started = execution.take(step);
    } catch (error) {
      // It is the result that the net cannot take, so the action has to run again.
      if (job?.result) [job.result, job.failures] = [undefined, job.failures + 1];
      throw error;
    }
    const extras = branch === timeoutBranch ? undefined : (job?.result?.extras as Extras | undefined);
    if (extras?.changes.length) journal.context = journal.context.with(extras.changes);
    journal.note('fired', extras?.remarks, execution.holding.nameOf(offer, branch), label);
    if (job && branch === timeoutBranch) calls.abandon(job);
    if (started) calls.add(started);
    if (this.hooks.wantsEachStep) this.hooks.took(step);
  }

  private failWith(error: unknown): void {
    const range = error instanceof InvalidValue ? this.setup.loaded.source.expressions[error.origin ?? -1] : undefined;
    const where = range ? ` in line ${range.start.line + 1}` : '';
    this.fail(error instanceof InvalidValue ? `An expression${where} has no value: ${error.message}.` : messageOf(error));
  }

  /** Of a case that has nothing to do. */
  private endsHere(): boolean {
    try {
      const isOpen = this.whenIdle !== 'close' && awaitsOutside(this.execution);
      if (isOpen && this.whenIdle === 'wait') return false;
      const shortfall = isOpen ? undefined : shortfallOf(this.execution);
      this.ending = shortfall ? { status: 'deadlocked', remarks: { notes: shortfall } } : { status: isOpen ? 'waiting' : 'completed' };
    } catch (error) {
      this.failWith(error);
    }
    return true;
  }

  private async conclude(): Promise<void> {
    const { journal, ending } = this;
    if (!ending) return;
    [journal.status, journal.time] = [ending.status, this.setup.clock.now()];
    journal.reason = ending.status === 'failed' || ending.status === 'deadlocked' ? ending.remarks?.notes : undefined;
    journal.note(ending.status as RunEvent['kind'], ending.remarks, ending.step);
    const events = await journal.commit();
    // The case has ended, so a hook that throws now changes nothing.
    await this.hooks.stored(events).catch(() => undefined);
  }
}
