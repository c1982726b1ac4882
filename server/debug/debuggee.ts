/** The life of a debug session: launching, restarting and breakpoints, with the events that go with them. */
import path from 'node:path';
import type { DebugProtocol } from '@vscode/debugprotocol';
import type { Position } from '../../engine/net/source-map.js';
import { hasClock } from '../../engine/simulation/cursor.js';
import { messageOf, UserError } from '../../library/errors.js';
import type { DebugEvents, LaunchArguments, RunState } from '../protocol.js';
import { bind, type Wish } from './breakpoints.js';
import { runState } from './panel-state.js';
import { isSameSource, loadProgram, NetHasErrors, type Program, type SourceReader } from './program.js';
import { Run } from './run.js';
import { carryOver, loadTrace, readLaunch, type Launch } from './start.js';
import type { Stop } from './watcher.js';

export const threadId = 1;

/** What the editor counts lines and columns from. */
export interface Origin {
  readonly line: number;
  readonly column: number;
}

/** An editor that never says that its breakpoints are set is waited for this long. */
const configurationMilliseconds = 2000;

export class Debuggee {
  origin: Origin = { line: 1, column: 1 };
  /** Whether the next stop should leave the editor's keyboard focus alone. */
  isQuiet: boolean = false;
  pinnedPlace?: string;
  private started?: { readonly launch: Launch; readonly run: Run };
  /** By what they were set for: a source's path, `data` or `function`. */
  private readonly wishes: Map<string, readonly Wish[]> = new Map();
  private filters: readonly string[] = ['deadlock', 'check'];
  private breakpointIds: number = 0;
  private isConfigured: boolean = false;
  private waiting?: NodeJS.Timeout;

  constructor(
    readonly emit: (event: string, body?: object) => void,
    private readonly readSource?: SourceReader,
  ) {}

  get run(): Run {
    return this.current.run;
  }

  get launch(): Launch {
    return this.current.launch;
  }

  get state(): RunState {
    return runState(this.run, this.pinnedPlace);
  }

  private get current(): { readonly launch: Launch; readonly run: Run } {
    if (!this.started) throw new UserError('No net is running.');
    return this.started;
  }

  /** Reads the net and its trace. `begin` then sets it going. A restart keeps its seed, and without arguments all the others too. */
  async load(given?: Partial<LaunchArguments>): Promise<void> {
    const { launch, run } = await this.newRun(() => (given ? readLaunch({ seed: this.started?.launch.seed, ...given }) : this.launch));
    const complaint = loadTrace(run, launch);
    this.adopt(launch, run);
    this.say(
      `Seed ${launch.seed}. In this console, type an expression or ${hasClock(run.program.net) ? "'fire NAME', 'fire NAME at TIME' or 'wait SPAN'" : "'fire NAME'"}.`,
    );
    if (complaint) this.say(complaint, 'important');
  }

  /** Reads the net again, and keeps as much of the run as fits. Returns a function that announces the new state. */
  async reload(): Promise<() => void> {
    const old = this.current;
    const { run } = await this.newRun(() => old.launch);
    const { text, isWhole } = carryOver(old.run, run);
    this.adopt(old.launch, run);
    this.say(text, isWhole ? 'console' : 'important');
    return () => run.seek(run.timeline.position, 'restart');
  }

  /** Starts once the net is loaded and the editor has set its breakpoints, whichever comes last. */
  begin(): void {
    if (this.isConfigured) this.run.begin(this.launch.stopOnEntry);
    else this.waiting = setTimeout(() => this.configured(), configurationMilliseconds);
  }

  configured(): void {
    const wasWaiting = !this.isConfigured && this.waiting !== undefined;
    this.isConfigured = true;
    clearTimeout(this.waiting);
    if (wasWaiting) this.begin();
  }

  dispose(): void {
    clearTimeout(this.waiting);
    this.started?.run.dispose();
  }

  setFilters(filters: readonly string[]): void {
    this.filters = filters;
    this.arm();
  }

  /** `group` is a source's path, `data` or `function`. Breakpoints may come before the launch, so a source is read if need be. */
  async setBreakpoints(group: string, wishes: readonly Omit<Wish, 'id'>[]): Promise<DebugProtocol.Breakpoint[]> {
    const numbered = wishes.map((wish) => ({ ...wish, id: ++this.breakpointIds }));
    this.wishes.set(group, numbered);
    this.arm();
    const program =
      this.started?.run.program ??
      (wishes[0]?.target.kind === 'line' ? await loadProgram(group, new Map(), this.readSource).catch(() => undefined) : undefined);
    return numbered.map((wish) => this.describe(program, group, wish));
  }

  source({ path: file }: Program = this.run.program): DebugProtocol.Source {
    return { name: path.basename(file).replace(/^untitled:/, ''), path: file };
  }

  located({ line, character }: Position): { line: number; column: number } {
    return { line: line + this.origin.line, column: character + this.origin.column };
  }

  publishState(): void {
    this.emit('petrichor/state', this.state satisfies DebugEvents['petrichor/state']);
  }

  private async newRun(read: () => Launch): Promise<{ launch: Launch; run: Run }> {
    try {
      const launch = read();
      const run: Run = new Run(await loadProgram(launch.program, launch.set, this.readSource), launch.seed, {
        stopped: (stop) => this.stopped(stop),
        progressed: () => this.publishState(),
        logged: (text, line) =>
          this.emit('output', { category: 'console', output: `${text}\n`, source: this.source(), line: line + this.origin.line }),
      });
      return { launch, run };
    } catch (error) {
      this.emit('petrichor/refused', {
        message: messageOf(error),
        range: error instanceof NetHasErrors ? error.range : undefined,
      } satisfies DebugEvents['petrichor/refused']);
      throw error;
    }
  }

  private adopt(launch: Launch, run: Run): void {
    this.started?.run.dispose();
    this.started = { launch, run };
    this.arm();
    this.emit('petrichor/loaded', {});
    for (const [group, wishes] of this.wishes)
      for (const wish of wishes) this.emit('breakpoint', { reason: 'changed', breakpoint: this.describe(run.program, group, wish) });
  }

  private applies(program: Program, group: string, { target }: Wish): boolean {
    return target.kind !== 'line' || isSameSource(group, program.path);
  }

  private describe(program: Program | undefined, group: string, wish: Wish): DebugProtocol.Breakpoint {
    const bound = !program
      ? 'The net is not loaded.'
      : this.applies(program, group, wish)
        ? bind(program, wish)
        : 'This file is not part of the running net.';
    if (typeof bound === 'string') return { id: wish.id, verified: false, message: bound };
    const { line, column } = this.located(bound.at);
    return {
      id: wish.id,
      verified: true,
      source: this.source(program),
      line,
      column: wish.target.kind === 'line' && wish.target.character !== undefined ? column : undefined,
    };
  }

  private arm(): void {
    if (!this.started) return;
    const {
      run,
      launch: { noDebug },
    } = this.started;
    const bound = [...this.wishes]
      .flatMap(([group, wishes]) => wishes.filter((wish) => this.applies(run.program, group, wish)))
      .map((wish) => bind(run.program, wish));
    const stopsOn = (filter: string): boolean => !noDebug && this.filters.includes(filter);
    run.watch({
      breakpoints: noDebug ? [] : bound.filter((breakpoint) => typeof breakpoint !== 'string'),
      onDeadlock: stopsOn('deadlock'),
      onCheck: stopsOn('check'),
    });
  }

  private say(text: string, category: string = 'console'): void {
    this.emit('output', { category, output: `${text}\n` });
  }

  private stopped({ reason, text, breakpoints }: Stop): void {
    this.publishState();
    if (this.launch.noDebug && this.run.timeline.now.upcoming === undefined) {
      this.say(text ?? '');
      return this.emit('terminated');
    }
    const body: DebugProtocol.StoppedEvent['body'] = {
      reason,
      threadId,
      allThreadsStopped: true,
      description: text,
      text,
      hitBreakpointIds: breakpoints?.map(({ id }) => id),
    };
    this.emit('stopped', { ...body, preserveFocusHint: this.isQuiet });
  }
}
