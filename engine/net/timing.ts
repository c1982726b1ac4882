/** When a transition fires. */
import type { Expression, Written } from './expression.js';
import { derived, type Net, type Transition } from './net.js';

/** One end of a window, in seconds. */
export interface Bound {
  /** A whole number or a fraction, such as `3/10`. */
  readonly exact: string;
  readonly isOpen?: boolean;
}

/** Counted from when the transition became enabled. Without a `high` end it has no deadline. */
export interface Window {
  readonly low: Bound;
  readonly high?: Bound;
}

export const distributions = ['uniform', 'erlang', 'normal', 'lognormal'] as const;
export type Distribution = (typeof distributions)[number];

/** Analysis knows only the window. A run draws from it uniformly, unless there is a rate or a distribution. */
export interface Timing extends Window {
  /** The clauses, as they are written. */
  readonly text: string;
  readonly rate?: Rate;
  readonly distribution?: { readonly name: Exclude<Distribution, 'uniform'>; readonly parameters: readonly [number, number] };
}

/** `expression` is the propensity of firing. It differs from the flow only in what `massAction` stands for. */
export interface Rate extends Written {
  readonly flow: Expression;
}

export const zero: Bound = { exact: '0' };
export const anyTime: Window = { low: zero };
export const immediate: Timing = { low: zero, high: zero, text: 'immediate' };

export function exponential(rate: Rate): Timing {
  return { low: { ...zero, isOpen: true }, rate, text: `rate ${rate.text}` };
}

/** `delay uniform(a, b)`. Only a real run tells it from a window, at whose start it fires. */
export const isUniform = ({ text, low, high }: Timing): boolean =>
  high !== undefined && high.exact !== low.exact && text.startsWith('delay');

export const windowOf = ({ timing }: Transition): Window => timing ?? anyTime;

/** It can fire at the very instant at which it becomes enabled. */
export const isPrompt = ({ timing }: Transition): boolean => !timing || (timing.low.exact === '0' && !timing.low.isOpen);
export const isImmediate = ({ timing }: Transition): boolean => timing?.high?.exact === '0';
export const hasRate = ({ timing }: Transition): boolean => timing?.rate !== undefined;
/** Its window is [0, ∞), so its clock never matters. */
export const isUntimed = (transition: Transition): boolean => isPrompt(transition) && !transition.timing?.high;

/** It matters for how long it has been enabled. */
export const hasOwnClock = (transition: Transition): boolean => !hasRate(transition) && !isUntimed(transition) && !isImmediate(transition);

export const isTimed: (net: Net) => boolean = derived((net) => net.transitions.some(({ timing }) => timing));
export const hasRealPlaces: (net: Net) => boolean = derived((net) => net.places.some(({ isReal }) => isReal));

/** Whether it flows unless a method says otherwise. A whole number of tokens that it only tests makes no difference. */
export function flowsByItself(net: Net, transition: Transition): boolean {
  const arcs = [...transition.inputs, ...transition.outputs].flat();
  return hasRate(transition) && arcs.length > 0 && arcs.every(({ place }) => net.places[place].isReal);
}

/** The name without `:start` or `:end`. */
export const declaredName = ({ name, phase }: Transition): string => (phase ? name.replace(/:(start|end)(?=$|[(/ ])/, '') : name);
