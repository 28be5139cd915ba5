/**
 * Makes stages of pieces. Each anchor, which is a heavy piece or a fork, has its own. A light piece
 * joins the latest stage that its conflicts allow, unless that would stretch a recurrence.
 */
import { Digraph, stronglyConnected } from '@cosyra/solvers';
import { conflict, findFlows, type Flow, type Footed, type Liveness } from './dependences';

/** The sets of stages that wait for one another in a cycle, and the others alone. */
export function recurrencesOf(count: number, flows: Flow[]): number[][] {
  const edges = flows.filter(({ from, to }) => from !== undefined && to !== undefined);
  const sources = Int32Array.from(edges, ({ from }) => from!);
  const targets = Int32Array.from(edges, ({ to }) => to!);
  return stronglyConnected(new Digraph(count, sources, targets)).map((members) =>
    members.sort((a, b) => a - b),
  );
}

/** There is one more stage than anchors: the last takes what nothing waits for, and may be empty. */
export function groupPieces(pieces: Footed[], anchors: Footed[], liveness: Liveness): Footed[][] {
  const fixed = pieces.map((piece) => anchors.indexOf(piece));
  const earlier = pieces.map((piece, at) =>
    [...Array(at).keys()].filter((other) => conflict(pieces[other], piece)),
  );
  const earliest: number[] = [];
  pieces.forEach((_, at) => {
    earliest[at] = earlier[at].reduce(
      (stage, other) => Math.max(stage, earliest[other]),
      Math.max(0, fixed[at]),
    );
  });
  const placeLate = (wishes: number[]): number[] => {
    const stages = wishes.map((wish, at) => (fixed[at] < 0 ? wish : fixed[at]));
    for (let at = pieces.length - 1; at >= 0; at--)
      for (const other of earlier[at]) stages[other] = Math.min(stages[other], stages[at]);
    return stages;
  };
  const wishes = placeLate(pieces.map(() => anchors.length));
  const flows = findFlows(
    pieces.map((piece) => [piece]),
    liveness,
  );
  for (const members of recurrencesOf(pieces.length, flows)) {
    const first = Math.min(...members.map((at) => wishes[at]));
    for (const at of members) wishes[at] = Math.max(first, earliest[at]);
  }
  // What a piece leaves for the next iteration would close a cycle if it came from a later stage.
  for (const { from, to } of flows) {
    if (from! > to!)
      wishes[from!] = Math.min(wishes[from!], Math.max(earliest[from!], wishes[to!]));
  }
  const stages = placeLate(wishes);
  return Array.from({ length: anchors.length + 1 }, (_, stage) =>
    pieces.filter((_, at) => stages[at] === stage),
  );
}
