import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { isomorphism } from '../../engine/analysis/behaviour/equivalence.js';
import { markingGraph } from '../../engine/analysis/behaviour/graph.js';
import { flatten } from '../../engine/formats/flat.js';
import { pnmlAbilities, writePnml } from '../../engine/formats/pnml-writer.js';
import { formatKeys, formats, writableFormats } from '../../engine/formats/table.js';
import { mergeArcs } from '../../engine/net/net.js';
import { convert, isSerious } from '../../library/convert.js';
import { UsageError } from '../../library/errors.js';
import { loadBytes, loadText, unfaithfulParts } from '../../library/load.js';
import { netTexts } from '../support/nets.js';
import { explore } from '../support/reference.js';

const { numRuns } = fc.readConfigureGlobal();
const foreignFormats = writableFormats.filter((format) => format !== 'petri');

const oftenSafe = netTexts({ plain: true }).map((text) =>
  text.replace(/(?<=place p\d = )\d/g, (tokens) => Number(tokens > 1)).replace(/\d\*/g, ''),
);

/** A thread for each layout would be slow, so PNML gets none here. */
async function written(text, format) {
  const loaded = await loadText(text, 'n.petri');
  if (format !== 'pnml') {
    const { content, losses } = await convert(loaded, format);
    return { bytes: Buffer.from(content), isFaithful: !losses.some(isSerious) };
  }
  const { net, losses } = flatten(loaded.net, pnmlAbilities);
  const centres = [...net.places, ...net.transitions].map((_, x) => ({ x, y: 0 }));
  return { bytes: Buffer.from(writePnml(net, centres)), isFaithful: !losses.some(({ changesBehaviour }) => changesBehaviour) };
}

/** Each start is joined with its end, and values are forgotten. */
function skeleton({ places, transitions, ...rest }) {
  const plain = (arcs) => mergeArcs(arcs.map(({ place, weight }) => ({ place, weight })));
  const endOf = ({ phase }) => transitions.findLast((other) => other.phase.running === phase.running);
  return {
    ...rest,
    lets: [],
    places: places.map(({ name, initial }) => ({ name, initial })),
    transitions: transitions
      .filter(({ phase }) => phase.kind === 'start')
      .map((start) => ({
        ...start,
        parameters: undefined,
        phase: undefined,
        action: undefined,
        reads: plain(start.reads),
        inputs: [plain(start.inputs[0])],
        outputs: [plain(endOf(start).outputs[0])],
      })),
  };
}

describe.each(foreignFormats)('%s', (format) => {
  const ending = formats[format].endings[0];

  test('a net that is written without a warning is read back with the same graph of markings', async () => {
    // A .pnet has no names.
    const graphOf = (net) =>
      markingGraph(net, { bytes: 2 ** 19, labelOf: ({ name }) => (format === 'pnet' ? '' : name.replace(/:start|\W|_/g, '')) });
    let compared = 0;
    await fc.assert(
      fc.asyncProperty(fc.oneof(netTexts(), netTexts({ plain: true }), oftenSafe), async (text) => {
        const { net } = await loadText(text, 'n.petri');
        const { bytes, isFaithful } = await written(text, format);
        const back = await loadBytes(bytes, 'no ending');
        expect([back.format, back.errors]).toEqual([format, []]);
        if (!isFaithful || !explore(net, 60).complete) return;
        expect(unfaithfulParts(back)).toEqual([]);
        expect(isomorphism(graphOf(net), graphOf(format === 'xpnet' ? skeleton(back.net) : back.net))).toBeDefined();
        compared++;
      }),
      { numRuns: Math.ceil(numRuns / 2) },
    );
    expect(compared).toBeGreaterThan(numRuns / 30);
  });

  const sample =
    'net `a "net"`\nplace `größe </x>` = 1, __proto__, `3 {}`, PLACE\ntransition `a: b`: `größe </x>` -> __proto__ + PLACE\ntransition null: __proto__ + PLACE -> `3 {}` label "go"';

  test('odd names stay apart', async () => {
    const { net } = await loadBytes((await written(sample, format)).bytes, `n${ending}`);
    expect(explore(format === 'xpnet' ? skeleton(net) : net).states).toHaveLength(3);
  });

  test('a damaged file gives a net that can be written as text, or a located error', async () => {
    const { bytes } = await written(sample, format);
    const at = fc.nat(bytes.length - 1);
    const damage = fc.oneof(
      at.map((end) => bytes.subarray(0, end)),
      fc.tuple(at, fc.nat(12)).map(([start, length]) => Buffer.concat([bytes.subarray(0, start), bytes.subarray(start + length)])),
      fc
        .tuple(at, at, fc.nat(30))
        .map(([to, from, length]) => Buffer.concat([bytes.subarray(0, to), bytes.subarray(from, from + length), bytes.subarray(to)])),
      fc.tuple(at, fc.integer({ min: 1, max: 255 })).map(([index, byte]) => Buffer.from(bytes).fill(byte, index, index + 1)),
    );
    await fc.assert(
      fc.asyncProperty(damage, async (damaged) => {
        const loaded = await loadBytes(damaged, `n${ending}`).catch((error) =>
          error instanceof UsageError ? undefined : Promise.reject(error),
        );
        if (loaded?.net) expect((await loadText((await convert(loaded, 'petri')).content, 'n.petri')).errors).toEqual([]);
        else if (loaded)
          expect(loaded.errors[0]).toMatchObject({
            message: expect.stringMatching(/ .*[.?]$/s),
            range: { start: { line: expect.any(Number) } },
          });
      }),
    );
  });
});

test.each([
  ['pnml', 'after > 0.5 deadline 2'],
  ['pnml', 'after 1 / 3'],
  ['workflow', 'after 90min'],
  ['pnet', 'delay 20ms'],
])('%s keeps the clause %s', async (format, clause) => {
  const text = `place a = 1, b\ntransition t: a -> b ${clause}`;
  const { bytes, isFaithful } = await written(text, format);
  const windowIn = ({ net }) => [net.transitions[0].timing.low, net.transitions[0].timing.high];
  expect([isFaithful, windowIn(await loadBytes(bytes, ''))]).toEqual([true, windowIn(await loadText(text, ''))]);
});

test("the editor's menus have every ending", () => {
  const { when } = JSON.parse(readFileSync('package.json', 'utf8')).contributes.menus['explorer/context'].find(({ command }) =>
    command.endsWith('importNet'),
  );
  const endings = formatKeys.flatMap((key) => (key === 'petri' ? [] : formats[key].endings));
  expect(
    new Set(
      /\((.*)\)/
        .exec(when)[1]
        .split('|')
        .map((ending) => `.${ending}`),
    ),
  ).toEqual(new Set(endings));
});
