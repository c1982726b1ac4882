import { initialMarking, type Net } from '../net/net.js';
import { InvalidValue } from '../semantics/arithmetic.js';
import { Walker } from '../semantics/walker.js';
import { Random, type RandomState } from './random.js';

export interface MarkingEdit {
  readonly place: number;
  readonly tokens: number;
}

/** A move's index, or an edit. */
export type Step = number | MarkingEdit;

/** Everything that the future depends on, besides the script. */
export interface Checkpoint {
  readonly position: number;
  readonly marking: Float64Array;
  readonly random: RandomState;
  readonly draw: number;
  readonly last?: Step;
}

/** The step that was laid down for a position, if any was. */
export type Script = (position: number) => Step | undefined;

/** A point in a run. It draws one random number at every position, used or not, so that a run depends only on its seed and script. */
export class Cursor {
  readonly walker: Walker;
  /** The number of steps so far. */
  position: number = 0;
  last?: Step;
  /** Missing where nothing can fire. */
  upcoming?: Step;
  /** Set where a guard has no value, so that nobody can say what is enabled. */
  failure?: InvalidValue;
  private readonly random: Random;
  private draw: number;

  constructor(
    net: Net,
    seed: number,
    private readonly script: Script,
  ) {
    this.walker = new Walker(net);
    this.random = new Random(seed);
    this.draw = this.random.fraction();
    this.load(initialMarking(net));
    this.plan();
  }

  get marking(): Float64Array {
    return this.walker.marking;
  }

  canFire(move: number): boolean {
    return !this.failure && this.walker.can[move] === 1;
  }

  checkpoint(): Checkpoint {
    return { position: this.position, marking: this.marking.slice(), random: this.random.state, draw: this.draw, last: this.last };
  }

  restore({ position, marking, random, draw, last }: Checkpoint): void {
    [this.position, this.random.state, this.draw, this.last] = [position, random, draw, last];
    this.load(marking);
    this.plan();
  }

  /** Takes the upcoming step, which must exist. If the firing is invalid it throws, and nothing has changed. */
  advance(): void {
    const step = this.upcoming as Step;
    if (typeof step === 'number') {
      this.walker.apply(step);
      try {
        this.walker.refresh(step);
      } catch (error) {
        this.fail(error);
      }
    } else {
      this.marking[step.place] = step.tokens;
      this.load(this.marking);
    }
    this.last = step;
    this.position++;
    this.draw = this.random.fraction();
    this.plan();
  }

  /** Decides the upcoming step. To be called again when the script changes. */
  plan(): void {
    const scripted = this.script(this.position);
    const { walker } = this;
    if (scripted !== undefined && (typeof scripted !== 'number' || this.canFire(scripted))) this.upcoming = scripted;
    else this.upcoming = this.failure || walker.count === 0 ? undefined : walker.nth(Math.floor(this.draw * walker.count));
  }

  private load(marking: ArrayLike<number>): void {
    this.failure = undefined;
    try {
      this.walker.load(marking);
    } catch (error) {
      this.fail(error);
    }
  }

  private fail(error: unknown): void {
    if (!(error instanceof InvalidValue)) throw error;
    this.failure = error;
  }
}
