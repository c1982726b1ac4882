/** A transition that takes time is two in a Net, a start and an end, with a place between them that counts how often it is running. */
import type { NamedMarking } from './names.js';
import { plainTransition, type Marking, type Net, type Place, type Transition } from './net.js';
import type { Timing } from './timing.js';

export const runningName = (transition: string): string => `${transition}:running`;

/** How often each transition is running. Nothing if none is. */
export function runningIn(net: Net, marking: Marking): NamedMarking | undefined {
  const counts = net.places.flatMap(({ running }, place) =>
    running !== undefined && marking[place] > 0 ? [[running, marking[place]] as const] : [],
  );
  return counts.length > 0 ? counts : undefined;
}

/** `running` is the index that the place is going to have. */
export function phasesOf(whole: Transition, duration: Timing, running: number): { start: Transition; place: Place; end: Transition } {
  const { name, outputs, priority } = whole;
  const token = [{ place: running, weight: 1 }];
  return {
    start: { ...whole, name: `${name}:start`, outputs: [token], phase: { kind: 'start', running } },
    place: { name: runningName(name), initial: 0, running: name },
    end: { ...plainTransition(`${name}:end`, token, []), outputs, priority, timing: duration, phase: { kind: 'end', running } },
  };
}

/** How many places and transitions were declared. The others come after those. */
export function declaredCounts({ places, transitions }: Net): { readonly places: number; readonly transitions: number } {
  const added = places.filter(({ running }) => running !== undefined).length;
  return { places: places.length - added, transitions: transitions.length - added };
}
