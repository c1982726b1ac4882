import type { Faults, Report } from '../../engine/analysis/report.js';
import { quoteName } from '../../engine/net/names.js';
import type { Net } from '../../engine/net/net.js';
import { isRanked } from '../../engine/net/ranking.js';
import type { SourceMap } from '../../engine/net/source-map.js';
import { counted, listed } from '../../engine/net/wording.js';
import type { Finding } from './finding.js';

/** The reason as far as it is certain, as a clause to append. */
function reason(net: Net, faults: Faults, transition: number): string {
  const { inputs, reads, inhibitors, guard } = net.transitions[transition];
  if (inputs.length > 1) return '';
  const needs = [...inputs[0], ...reads];
  const nameOf = ({ place }: { readonly place: number }): string => quoteName(net.places[place].name);
  const short = needs.find(({ place, weight }) => faults.places[place].atMost < weight);
  if (short) {
    const { atMost } = faults.places[short.place];
    return `: ${nameOf(short)} ${atMost === 0 ? 'never has a token' : `never has more than ${counted(atMost, 'token')}`}`;
  }
  const isPlain = inhibitors.length === 0 && !guard && !isRanked(net) && net.places.every(({ capacity }) => capacity === undefined);
  const names = [...new Set(needs.map(nameOf))];
  return isPlain && names.length > 1 ? `: ${listed(names)} never have enough tokens at the same time` : '';
}

export function deadTransitions(net: Net, source: SourceMap, { faults }: Report): Finding[] {
  return (faults?.fires ?? []).flatMap(({ value }, index): Finding[] =>
    value === false && faults
      ? [
          {
            code: 'dead-transition',
            severity: 'warning',
            range: source.transitions[index].name,
            message: `${quoteName(net.transitions[index].name)} can never fire${reason(net, faults, index)}.`,
            subject: { kind: 'transition', index },
          },
        ]
      : [],
  );
}
