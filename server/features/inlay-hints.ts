import type { InlayHint, InlayHintParams } from 'vscode-languageserver';
import type { PlaceReport } from '../../engine/analysis/report.js';
import { declaredCounts } from '../../engine/net/phases.js';
import { overlap } from '../../engine/net/source-map.js';
import { hasRealPlaces } from '../../engine/net/timing.js';
import { counted, formatCount } from '../../engine/net/wording.js';
import type { Snapshot } from '../snapshot.js';

/** What is known about a place's bound, as a sentence. */
export function describeBound({ bounded, atLeast, atMost }: PlaceReport): string {
  if (bounded.value === null) return `Its bound is undecided (${bounded.reason}). It can hold at least ${counted(atLeast, 'token')}.`;
  if (!bounded.value) return `It is unbounded (${bounded.method}).`;
  return `It holds at most ${counted(atMost, 'token')} (${bounded.method})${atLeast === atMost ? '' : `, and was seen with ${formatCount(atLeast)}`}.`;
}

export function inlayHints({ net, source, report }: Snapshot, { range }: InlayHintParams): InlayHint[] {
  if (!net || hasRealPlaces(net)) return [];
  return (report?.faults?.places ?? []).slice(0, declaredCounts(net).places).flatMap((place, index): InlayHint[] => {
    const { whole } = source.places[index];
    const { value } = place.bounded;
    if (!overlap(whole, range) || (value === null && !report?.finished)) return [];
    return [
      {
        position: whole.end,
        label:
          value === null ? 'max ?' : value ? `max ${place.atLeast < place.atMost ? '≤ ' : ''}${formatCount(place.atMost)}` : 'unbounded',
        tooltip: describeBound(place),
        paddingLeft: true,
      },
    ];
  });
}
