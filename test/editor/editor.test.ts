import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import path from 'node:path';
import { afterAll, afterEach, beforeAll, describe, expect, test } from 'vitest';
import { folderWith, petri } from '../support/command.js';
import { launch } from './launch.js';
import { examples, workbench } from './workbench.js';

const foreign = `<pnml><net id="Foreign"><place id="a"><initialMarking><text>2</text></initialMarking></place><place id="b"/>
<transition id="move" guard="amount > 3"/><arc source="a" target="move"/><arc source="move" target="b"/></net></pnml>`;

const hostile =
  'place `</text><script>` = 1, `=1+1`  transition `__proto__`: `</text><script>` -> `=1+1`  transition `<img src=x>`: `=1+1` -> `=1+1`';

let editor;
let page;
let user;
let preview;

beforeAll(async () => {
  editor = await launch({
    files: { ...examples(), 'foreign.pnml': foreign, 'hostile.petri': hostile, 'broken.petri': 'place a\n\ntransition t: a -> b\n' },
  });
  ({ page } = editor);
  user = workbench(page);
  ({ preview } = user);
});
afterEach(async ({ task }) => {
  if (task.result.state === 'fail' && process.env.SCREENSHOTS)
    await page.screenshot({ path: path.join(process.env.SCREENSHOTS, `${task.name.slice(0, 40)}.png`) });
  await user.closeAll();
  for (const file of readdirSync(editor.workspace)) if (!/\.(petri|pnml)$/.test(file)) rmSync(path.join(editor.workspace, file));
});
afterAll(() => editor?.close());

const position = () => preview.locator('#position').textContent();
const shoot = (name) => process.env.SCREENSHOTS && page.screenshot({ path: path.join(process.env.SCREENSHOTS, `${name}.png`) });
const saved = (name) => (existsSync(path.join(editor.workspace, name)) ? readFileSync(path.join(editor.workspace, name), 'latin1') : '');

async function expectMarking(marking) {
  await expect.poll(user.pictured).toEqual(marking);
  await expect.poll(user.variables).toEqual(marking);
}

async function replay(file) {
  await user.open(file);
  await page.locator('.codelens-decoration a', { hasText: 'Replay' }).click();
  await preview.locator('#stepper').waitFor();
  await user.showVariables();
}

test('a new user introduces a deadlock, sees it, opens the preview, presses F5 and steps', async () => {
  await user.open('mutex.petri');
  await expect.poll(user.lenses).toContain('bounded · deadlock-free · live · 2 markings');
  await user.goTo(12, 99);
  for (let left = ' + lock'.length; left > 0; left--) await page.keyboard.press('Backspace');
  await page.locator('.squiggly-warning').waitFor();
  await expect.poll(user.lenses).toContain('can deadlock');
  await user.openPreview();
  await user.node('leave').locator('.badge.warning').waitFor();
  await user.goTo(3);
  await page.keyboard.press('F5');
  await preview.locator('#stepper').waitFor();
  await user.showVariables();
  await expectMarking({ idle: 3, lock: 1 });
  await page.keyboard.press('F10');
  await expectMarking({ idle: 2, busy: 1 });
  await expect.poll(user.text).toContain('busy = 1');
  await page.keyboard.press('F10');
  await expect.poll(() => preview.locator('#note').textContent()).toBe('Deadlock: stuck with 3*idle.');
});

describe('the preview', () => {
  test('follows an untitled net, keeps its view and its last good picture, and links nodes with lines', async () => {
    await user.command('Petrichor: New Petri Net');
    await user.openPreview();
    await preview.locator('#zoom-in').click();
    const where = async () => Object.values(await user.node('busy').locator('.shape').boundingBox()).map(Math.round);
    const before = await where();
    await user.goTo(3);
    await user.type('place');
    await preview.locator('.notice.error').waitFor();
    expect(await where()).toEqual(before);
    await user.type(' `</text><b>` = 7');
    await expect.poll(user.pictured).toEqual({ idle: 3, lock: 1, '</text><b>': 7 });
    expect((await where()).slice(2)).toEqual(before.slice(2));

    await user.goTo(12, 14);
    await expect.poll(() => preview.locator('.node.cursor').getAttribute('data-name')).toBe('leave');
    await preview.locator('#fit').click();
    await user.node('lock').locator('.token').click();
    await expect.poll(() => page.locator('.active-line-number').textContent()).toBe('9');
    await preview.locator('#show-states').click();
    await expect.poll(() => preview.locator('.node.state').count()).toBe(2);
  });

  test('brings out the siphon that is chosen under Structure', async () => {
    await user.open('lock-order.petri');
    await user.openPreview();
    await preview.locator('#show-structure').click();
    await preview.locator('.item', { hasText: 'has no marked trap' }).click();
    expect(await preview.locator('.node.chosen').evaluateAll((nodes) => nodes.map(({ dataset }) => dataset.name))).toEqual([
      'disk',
      'printer',
    ]);
    if (process.env.SCREENSHOTS) await page.screenshot({ path: path.join(process.env.SCREENSHOTS, 'structure.png') });
  });

  test('exports the whole picture, whatever the zoom', async () => {
    await user.open('order.petri');
    await user.openPreview();
    for (let times = 0; times < 6; times++) await preview.locator('#zoom-in').click();
    await preview.locator('#export').click();
    await user.pick('SVG');
    await user.acceptFile('order.svg');
    await expect.poll(() => saved('order.svg').match(/class="node /g)?.length).toBe(13);
  });
});

describe('the debugger', () => {
  test('replays a deadlock; after scrubbing back and clicking another transition, the panel and the Variables view agree', async () => {
    await replay('lock-order.petri');
    await expectMarking({ aWaits: 1, bWaits: 1 });
    await user.node('aPrint').hover();
    await expect.poll(() => preview.locator('#tip').textContent()).toBe('aPrint needs 1 token from printer (it is empty).');
    await preview.locator('#canvas').evaluate((canvas) => (canvas.querySelector('.picture').wasHere = true));

    await preview.locator('#scrubber').click();
    await expectMarking({ aWaits: 1, bIdle: 1, printer: 1 });
    expect(await position()).toBe('Step 1 of 2');
    await user.node('aPrint').click();
    await expectMarking({ aIdle: 1, bIdle: 1, disk: 1, printer: 1 });
    expect(await preview.locator('.step').allTextContents()).toEqual(['start', 'aBegin', 'aPrint']);
    await page.locator('.debug-toolbar [aria-label^="Step Back"]').click();
    await expectMarking({ aWaits: 1, bIdle: 1, printer: 1 });
    expect(await preview.locator('.picture').evaluate(({ wasHere }) => wasHere)).toBe(true);
  });

  test('starts with a click in the picture, and then works by keyboard', async () => {
    await user.open('order.petri');
    await user.openPreview();
    await user.node('accept').click();
    await expect.poll(user.pictured).toEqual({ toCharge: 1, toPack: 1 });
    await user.node('charge').click();
    for (const key of ['ArrowDown', 'Enter']) await page.keyboard.press(key);
    await expect.poll(user.pictured).toEqual({ refused: 1, toPack: 1 });
    for (const [key, expected] of [
      ['ArrowLeft', 'Step 1 of 2'],
      ['Home', 'Step 0 of 2'],
      ['ArrowRight', 'Step 1 of 2'],
      ['Space', /^Step [34]$/],
    ]) {
      await page.keyboard.press(key);
      await expect.poll(position).toMatch(expected);
    }
    expect(await page.locator('.tab.dirty').count()).toBe(0);
  });

  test('moves tokens along the arcs, unless motion is to be reduced', async () => {
    await replay('producer-consumer.petri');
    expect(await preview.locator('.round').count()).toBe(4);
    const travellers = () =>
      preview.locator('#back').evaluate(
        (back) =>
          new Promise((resolve) => {
            addEventListener('message', ({ data }) => data.kind === 'run' && resolve(document.querySelectorAll('.traveller').length));
            back.click();
          }),
      );
    expect(await travellers()).toBe(3);
    await page.emulateMedia({ reducedMotion: 'reduce' });
    await expect.poll(() => preview.locator('body').getAttribute('class')).toContain('reduce-motion');
    expect(await travellers()).toBe(0);
    await page.emulateMedia({ reducedMotion: null });
  });

  test('saves a trace, loads it, and offers to replay it after an edit', async () => {
    await replay('lock-order.petri');
    await preview.locator('#save-trace').click();
    await user.acceptFile('lock-order.trace.json');
    await expect.poll(() => saved('lock-order.trace.json')).toContain('"bBegin"');
    await preview.locator('#stop').click();
    await page.locator('.debug-top-stack-frame-line').waitFor({ state: 'detached' });
    await preview.locator('#load-trace').click();
    await user.acceptFile('lock-order.trace.json');
    await expectMarking({ aWaits: 1, bWaits: 1 });
    await page.locator('.debug-top-stack-frame-line').waitFor();

    await user.goTo(12, 99);
    await user.type(' read disk');
    await preview.locator('.notice.stale button').click();
    await expectMarking({ aWaits: 1, bIdle: 1, printer: 1 });
    await page.locator('.notification-toast', { hasText: 'Step 2 of the trace does not fit' }).waitFor();
  });

  test('names and opens the first error of a net that cannot start', async () => {
    await user.open('broken.petri');
    await page.keyboard.press('F5');
    await page.locator('.notification-toast', { hasText: 'line 3: There is no place called b.' }).waitFor();
    await expect.poll(() => page.locator('.active-line-number').textContent()).toBe('3');
  });
});

describe('time and rates', () => {
  const lens = (title) => page.locator('.codelens-decoration a', { hasText: title }).click();
  const row = (name) => preview.locator('#legend tr', { hasText: name }).first().locator('td').allTextContents();

  test('the plot lays the exact curve over the simulated one, reruns for a constant, zooms, cancels and exports', async () => {
    await user.open('queue.petri');
    await lens('Simulate');
    await preview.locator('#summary', { hasText: 'mean of 100 runs' }).waitFor();
    await lens('Solve');
    await preview.locator('#summary', { hasText: 'exact, over 11 markings' }).waitFor();
    const [, simulated, exact, steady] = await row('queue');
    const [mean, half] = simulated.split(' ± ').map(Number);
    expect(Math.abs(mean - exact)).toBeLessThan(2 * half);
    await shoot('plot');

    await preview.locator('#constants [name="arrivals"]').fill('0.5');
    await page.keyboard.press('Enter');
    await expect.poll(async () => Number((await row('queue'))[3])).toBeLessThan(steady / 10);
    const box = await preview.locator('.u-over').boundingBox();
    await page.mouse.move(box.x + box.width / 4, box.y + 50);
    await page.mouse.down();
    await page.mouse.move(box.x + box.width / 2, box.y + 50, { steps: 4 });
    await page.mouse.up();
    await expect.poll(async () => (await preview.locator('#plot').getAttribute('data-span')).split(' ').map(Math.round)).toEqual([15, 30]);

    await preview.locator('#export').click();
    await user.pick('CSV');
    await user.acceptFile('queue.plot.csv');
    await expect.poll(() => saved('queue.plot.csv')).toMatch(/^time,queue,sd\(queue\),ci95\(queue\),.*,queue \(exact\),/);

    await preview.locator('#runs').fill('100000000');
    await page.keyboard.press('Enter');
    await preview.locator('#summary', { hasText: 'simulating' }).waitFor();
    await preview.locator('#cancel').click();
    await preview.locator('#summary', { hasText: 'Cancelled' }).waitFor();
  });

  test('the panel shows the clock and the windows, advances time, and restores the clocks on going back', async () => {
    await user.open('retransmission.petri');
    await user.openPreview();
    await user.node('send').click();
    await preview.locator('#position', { hasText: 'Step 1' }).waitFor();
    const clock = async () => [await preview.locator('#now').textContent(), await preview.locator('#windows > span').allTextContents()];
    const before = await clock();
    expect(before[1]).toHaveLength(3);
    await user.node('resend').hover();
    await expect.poll(() => preview.locator('#tip').textContent()).toContain('deliver comes first');
    await shoot('clock');
    await preview.locator('#advance').click();
    await expect.poll(async () => (await clock())[0]).not.toBe(before[0]);
    await preview.locator('#back').click();
    await expect.poll(clock).toEqual(before);
  });
});

describe('colours, modules and the outside world', () => {
  const atStep = (step) => preview.locator('#position', { hasText: `Step ${step}` }).waitFor();
  async function start(file) {
    await user.open(file);
    await user.openPreview();
    await user.goTo(3);
    await page.keyboard.press('F5');
    await preview.locator('#stepper').waitFor();
    await user.showVariables();
  }

  test('a binding is chosen in the picture', async () => {
    await start('approval.petri');
    await user.node('submit').click();
    await preview.locator('#branches').waitFor();
    await shoot('bindings');
    await preview.locator('#branches button', { hasText: 'Globex' }).click();
    await expect.poll(user.pictured).toMatchObject({ pending: 2, review: 1 });
    await expect.poll(() => user.node('review').textContent()).toContain('id: 2');
    await shoot('values');
  });

  test('an instance collapses and expands', async () => {
    await start('line.petri');
    await preview.locator('#step').click();
    await atStep(1);
    await shoot('instances');
    await preview.locator('.cluster[data-name="finish"] text').first().click();
    await user.node('finish').waitFor();
    expect(await user.node('finish.store').count()).toBe(0);
    await shoot('collapsed');
    await user.node('finish').click();
    await user.node('finish.store').waitFor();
  });

  test('a car is put in, its ticket printed, and the button lights the motor', async () => {
    await start('gate.petri');
    await preview.locator('.inject').click();
    await atStep(1);
    for (const step of [2, 3, 4]) {
      await preview.locator('#step').click();
      await atStep(step);
    }
    expect(await preview.locator('.lamp.on').count()).toBe(0);
    await preview.locator('.switch', { hasText: 'button' }).click();
    await preview.locator('.lamp.on', { hasText: 'motor' }).waitFor();
    await shoot('outside');
  });
});

describe('other formats', () => {
  test('the preview opens straight on PNML, and an import asks before it loses something', async () => {
    await user.command('View: Show Explorer');
    const file = page.locator('.explorer-folders-view .monaco-list-row', { hasText: 'foreign.pnml' });
    await file.click();
    await user.openPreview();
    await expect.poll(user.pictured).toEqual({ a: 2 });
    await shoot('pnml');
    await file.click({ button: 'right' });
    await page.locator('.monaco-menu .action-item', { hasText: 'Import Net' }).hover();
    await page.keyboard.press('Enter');
    await page.locator('.monaco-dialog-box', { hasText: "Line 2: The guard 'amount > 3'" }).waitFor();
    await shoot('import');
    await page.locator('.monaco-dialog-box .monaco-button', { hasText: 'Convert Anyway' }).click();
    await user.acceptFile('foreign.petri');
    await expect.poll(() => saved('foreign.petri')).toContain('transition move: a -> b');
    await page.locator('.tab', { hasText: 'foreign.petri' }).waitFor();
    rmSync(path.join(editor.workspace, 'foreign.petri'));
  });

  test('a net is exported', async () => {
    await user.open('mutex.petri');
    await user.command('Petrichor: Export Net');
    await user.pick('LoLA');
    await user.acceptFile('mutex.lola');
    await expect.poll(() => saved('mutex.lola')).toContain('TRANSITION enter');
  });
});

test("a diagnostic's code opens its entry in the manual", async () => {
  await user.open('lock-order.petri');
  await page.locator('.squiggly-warning').waitFor();
  await user.goTo(12, 14);
  await user.command('Show or Focus Hover');
  await page.locator('.monaco-hover a', { hasText: 'deadlock' }).click();
  await page.locator('.tab.active', { hasText: 'diagnostics.md' }).waitFor();
  const line = readFileSync('docs/diagnostics.md', 'utf8').split('\n').indexOf('## deadlock') + 1;
  await page.locator('.statusbar-item', { hasText: `Ln ${line},` }).waitFor();
  await user.command('Petrichor: Open the Tutorial');
  await preview.locator('h1', { hasText: 'Tutorial' }).waitFor();
  await shoot('manual');
});

test('the log of a real run replays in the debugger', async () => {
  const folder = folderWith();
  const [net, actions] = ['order-run.petri', 'order-actions.js'].map((file) => path.resolve('examples', file));
  petri(folder, 'run', net, '--actions', actions, '--trace', path.join(editor.workspace, 'order-run.trace.json'));
  await user.open('order-run.petri');
  await user.command('Petrichor: Replay Saved Trace');
  await user.acceptFile('order-run.trace.json');
  await expect.poll(user.pictured).toEqual({ shipped: 2, cancelled: 1 });
  await shoot('log');
  await preview.locator('#reset').click();
  await expect.poll(user.pictured).toEqual({ received: 3 });
});

test('hostile names stay text in the preview and the panel, under a strict policy', async () => {
  await user.open('hostile.petri');
  await user.openPreview();
  await preview.locator('.node', { hasText: '__proto__' }).click();
  await preview.locator('#stepper').waitFor();
  await expect.poll(() => preview.locator('#stepper').textContent()).toContain('<img src=x>');
  expect(await preview.locator('body').evaluate((body) => body.querySelectorAll('script, img').length)).toBe(1);
  expect(await preview.locator('meta[http-equiv]').getAttribute('content')).toMatch(/^default-src 'none';(?!.*unsafe)/);
});

test('the walkthrough leads to a new net', async () => {
  await user.command('Welcome: Open Walkthrough');
  await user.pick('Get started with Petri nets');
  await page.locator('.getting-started-step .monaco-button', { hasText: 'New Petri net' }).click();
  await expect.poll(user.lenses).toContain('deadlock-free');
});
