import { coverability } from './coverability/technique.js';
import { explicitSearch } from './explicit/technique.js';
import { placeInvariants } from './structure/technique.js';
import type { Technique } from './technique.js';

/** Cheapest first. */
export const portfolio: readonly Technique[] = [placeInvariants, explicitSearch, coverability];
