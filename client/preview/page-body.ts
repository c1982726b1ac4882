/** The fixed parts of the preview's page. It holds no text from the user: all of that arrives in messages. */
import { icon, iconButton as button } from '../icons.js';

export const pageBody: string = `
<header>
  <div class="tabs" role="group" aria-label="What to show">
    <button id="show-net" aria-pressed="true">Net</button>
    <button id="show-states" aria-pressed="false" title="The reachability graph, or the coverability graph of an unbounded net">Markings</button>
    <button id="show-structure" aria-pressed="false" title="Invariants, siphons and traps">Structure</button>
  </div>
  <span id="summary" role="status"></span>
  <div class="tools" role="toolbar" aria-label="Picture">
    ${button('turn', 'type-hierarchy', 'Change the layout: right, down or around')}${button('zoom-out', 'zoom-out', 'Zoom out (-)')}${button('zoom-in', 'zoom-in', 'Zoom in (+)')}
    ${button('fit', 'screen-full', 'Fit (0)')}${button('export', 'export', 'Export the picture')}
  </div>
</header>
<main>
  <svg id="canvas" tabindex="0" role="application" aria-label="The net. Up and down choose a node, and Enter activates it."><g id="view"></g></svg>
  <p id="empty" hidden></p>
  <div id="notices" aria-live="polite"></div>
  <div id="tip" role="status" hidden></div>
  <div id="branches" role="menu" aria-label="Which binding or branch" hidden></div>
</main>
<section id="structure" aria-label="Structure" hidden></section>
<footer id="idle">
  <button id="start" class="primary">${icon('debug-alt-small')} Step through</button>
  <span class="hint">or click a transition</span>
  <div class="tools">${button('load-trace', 'folder-opened', 'Replay a saved trace')}</div>
</footer>
<footer id="stepper" hidden>
  <div class="row" role="toolbar" aria-label="Stepping">
    ${button('reset', 'debug-restart', 'Reset (Home)')}${button('back', 'debug-step-back', 'Back (Left)')}
    ${button('step', 'debug-step-over', 'Step (Right)')}${button('play', 'play', 'Play (Space)')}
    <select id="speed" title="Steps a second" aria-label="Speed">${[0.5, 1, 2, 5, 10, 30].map((speed) => `<option value="${speed}"${speed === 2 ? ' selected' : ''}>${speed}/s</option>`).join('')}</select>
    <span id="position"></span>
    <div class="tools">${button('save-trace', 'save', 'Save the trace')}${button('stop', 'debug-stop', 'End the session')}</div>
  </div>
  <div id="clock" class="row" hidden>
    ${icon('watch')}<span id="now" role="timer" aria-label="The time"></span>${button('advance', 'debug-continue', 'Advance time (T)')}
    <input id="span" placeholder="by…" aria-label="The span to advance by, as in 2 or 50ms" title="As in 2 or 50ms" spellcheck="false">
    <div id="windows" aria-label="When each transition can fire"></div>
  </div>
  <div id="outside" class="row" role="group" aria-label="The outside world" hidden></div>
  <div class="row choices"><span id="note" role="status"></span><div id="fireable" role="group" aria-label="Can fire"></div></div>
  <div id="steps" role="group" aria-label="Steps"></div>
  <div id="timeline"><div id="chart"></div><input id="scrubber" type="range" min="0" max="0" value="0" aria-label="Timeline"></div>
</footer>`;
