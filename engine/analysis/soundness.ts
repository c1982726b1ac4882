/** Classical soundness, as an inquiry of its own into the net with one token in its source. */
import { allOf, compare, constant, not, sumOf, tokens, type Expression } from '../net/expression.js';
import { outlineOf, placeGroups } from '../net/folding.js';
import type { Formula } from '../net/formula.js';
import { showName } from '../net/names.js';
import type { Net } from '../net/net.js';
import { timeRestricts } from '../net/ranking.js';
import { Agenda, Board } from './board.js';
import { judgeClaim } from './claims.js';
import { monotonePlaces } from './coverability/graph.js';
import { schedule } from './schedule.js';
import { startsAsWorkflow, workflowShape, type Workflow } from './structure/workflow.js';
import type { Bench, Technique } from './technique.js';
import { conjunction, Judges, type Judge } from './verdicts.js';

function judgeSoundness(judges: Judges, sink: number): Judge<boolean> {
  const { net } = judges.board;
  const { places } = outlineOf(net);
  const end = showName(places[sink].name);
  const total = (place: number): Expression => sumOf(placeGroups(net)[place].map(tokens));
  const done: Expression = net.outline
    ? allOf(places.flatMap(({ role }, place) => (role ? [] : [compare(total(place), '==', constant(Number(place === sink)))])))
    : { kind: 'marking', tokens: [{ place: sink, weight: 1 }] };
  const always = (operand: Formula): Judge<boolean> => judgeClaim(judges, { kind: 'formula', formula: { kind: 'AG', operand } }, undefined);
  const never = (...conditions: Expression[]): Judge<boolean> => always({ kind: 'state', condition: not(allOf(conditions)) });
  const because =
    (explanation: string, judge: Judge<boolean>): Judge<boolean> =>
    (agenda) => {
      const verdict = judge(agenda);
      return verdict?.value === false ? { ...verdict, explanation } : verdict;
    };
  return conjunction([
    because(
      `it does not complete properly: ${end} is marked while other tokens remain`,
      never(compare(total(sink), '>', constant(0)), not(done)),
    ),
    because(`it cannot always complete: it gets stuck before ${end}`, never({ kind: 'stuck' }, not(done))),
    because(
      `it cannot always complete: ${end} can no longer be reached alone`,
      always({ kind: 'EF', operand: { kind: 'state', condition: done } }),
    ),
    judges.quasiLive,
    // With nothing but ordinary arcs, tokens that pile up are still there at the end. Resets and the like could clear them away.
    ...(monotonePlaces(judges.board.net).every(Boolean) && !timeRestricts(judges.board.net)
      ? [because('it does not complete properly, because tokens pile up', judges.bounded)]
      : []),
  ]);
}

function* run({ net, board, memory, host }: Bench, techniques: readonly Technique[]): Generator<void, void> {
  const outline = outlineOf(net);
  const { source, sink } = workflowShape(outline) as Workflow;
  // An unfolding has only the values that its own initial marking leads to.
  if (net.outline && !startsAsWorkflow(outline))
    return board.state({
      kind: 'note',
      text: `with colours, soundness needs the net to start with one token, in ${showName(outline.places[source].name)}`,
    });
  const places = net.outline ? net.places : net.places.map((place, index) => ({ ...place, initial: Number(index === source) }));
  const started: Net = { ...net, places, finals: [], checks: [] };
  const inner = new Board(started);
  const judges = new Judges(inner);
  const judge = judgeSoundness(judges, sink);
  yield* schedule({ board: inner, review: () => judge((inner.open = new Agenda())) }, techniques, host, memory);
  const verdict = judge(new Agenda());
  for (const text of [
    ...inner.notes,
    ...(inner.invalid ? [`from one token in its source, the net reaches an invalid value: ${inner.invalid.message}`] : []),
  ])
    board.state({ kind: 'note', text });
  if (!verdict) return;
  const startsElsewhere = net.places.some(({ initial }, place) => initial !== started.places[place].initial);
  const witness = verdict.witness && startsElsewhere ? { ...verdict.witness, from: judges.atStart.marking } : verdict.witness;
  for (const goal of board.open.of('sound')) board.answer(goal, { ...verdict, witness });
}

/** `techniques` do the work, each where it is valid. */
export function soundness(techniques: readonly Technique[]): Technique {
  return {
    name: 'soundness',
    from: 0,
    memory: 0.8,
    validFor: (net) => {
      const shape = workflowShape(outlineOf(net));
      return typeof shape !== 'string' && outlineOf(net).places[shape.source].capacity !== 0;
    },
    share: ({ open }) => (open.has('sound') ? 5 : 0),
    run: (bench) => run(bench, techniques),
  };
}
