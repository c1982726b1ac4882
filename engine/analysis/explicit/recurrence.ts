/** Liveness and reversibility, from the strongly connected components of the whole reachability graph. */
import { components, type Digraph } from '../../net/components.js';
import { Pace, type Bench } from '../technique.js';
import { witnessOf } from '../witness.js';
import type { Search } from './search.js';

const method = 'strongly connected components';

/** Every run ends up in a component that no edge leaves. So a transition is live if it can fire in each of those. */
export function* judgeRecurrence({ net, board, memory }: Bench, search: Search, graph: Digraph): Generator<void, void> {
  const { size, starts, targets } = graph;
  memory.claim(24 * size);
  const { count, of } = yield* components(graph);
  const isLeft = new Uint8Array(count);
  for (let node = 0; node < size; node++) {
    for (let edge = starts[node]; edge < starts[node + 1]; edge++) if (of[targets[edge]] !== of[node]) isLeft[of[node]] = 1;
  }
  // Markings are numbered by distance, so the first that lies in another component has the shortest trace.
  const lost = of.findIndex((component) => component !== of[0]);
  board.answer(
    board.reversible,
    lost < 0 ? { value: true, method } : { value: false, method, witness: witnessOf(net, search.traceTo(lost)) },
  );

  const nextMember = new Int32Array(size);
  const firstMember = new Int32Array(count).fill(-1);
  for (let node = size - 1; node >= 0; node--) [nextMember[node], firstMember[of[node]]] = [firstMember[of[node]], node];
  const seenIn = new Int32Array(net.transitions.length).fill(-1);
  const pace = new Pace();
  let open = board.live.filter(({ answer }) => !answer);
  for (let first = 0; first < size && open.length > 0; first++) {
    const component = of[first];
    if (isLeft[component] === 1 || firstMember[component] !== first) continue;
    let missing = net.transitions.length;
    for (let node = first; node >= 0 && missing > 0; node = nextMember[node]) {
      for (let i = search.visit(node) - 1; i >= 0; i--) {
        const { transition } = search.machine.rules[search.moves[i]];
        if (seenIn[transition] !== component) missing--;
        seenIn[transition] = component;
      }
      if (pace.due(net.places.length + net.transitions.length)) yield;
    }
    const dead = open.filter(({ transition }) => seenIn[transition] !== component);
    if (dead.length === 0) continue;
    const witness = witnessOf(net, search.traceTo(first));
    for (const goal of dead)
      board.answer(goal, { value: false, method, witness: { ...witness, transition: net.transitions[goal.transition].name } });
    open = open.filter(({ answer }) => !answer);
  }
  for (const goal of open) board.answer(goal, { value: true, method });
  memory.release(24 * size);
}
