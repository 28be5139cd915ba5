/** Random systems with every feature, and a replay of one path at a time that shares nothing with the judge. */
import { FastRandom } from '@cosyra/solvers';

export function randomSystem(seed, { periods = true, conditions = true, size = 8 } = {}) {
  const random = new FastRandom(seed, 0);
  const pick = (list) => list[random.below(list.length)];
  const sometimes = (odds, fields) => (random.below(odds) === 0 ? fields : {});
  const isMapped = random.below(2) === 0;
  const graphs = Array.from({ length: periods ? 1 + random.below(2) : 1 }, (_, number) => {
    const tasks = [];
    const edges = [];
    for (let task = 0, count = 2 + random.below(size - 1); task < count; task++) {
      const name = `t${task}`;
      for (let input = task && random.below(3); input > 0; input--) {
        const from = pick(tasks);
        const when = from.outcomes && sometimes(4, { when: undefined });
        edges.push({
          from: from.name,
          to: name,
          volume: random.below(4),
          ...(when && { when: pick(from.outcomes), ...when }),
          ...(isMapped ? { link: pick(['wide', 'main']) } : {}),
        });
      }
      tasks.push({
        name,
        time: random.below(7),
        ...sometimes(6, { release: random.below(9) }),
        ...(conditions &&
          sometimes(3, {
            outcomes: pick([
              ['a', 'b'],
              ['a', 'b', 'c'],
            ]),
          })),
        ...sometimes(2, { join: true }),
        ...sometimes(isMapped ? 1 : 4, { processor: pick(['p', 'q', 'r', 'h']) }),
      });
    }
    return {
      name: `g${number}`,
      tasks,
      edges,
      ...(periods && sometimes(2, { period: pick([12, 24]), deadline: 99 })),
    };
  });
  const platform = {
    processorTypes: [
      { name: 'cpu' },
      { name: 'fast', speed: 2 },
      { name: 'asic', kind: 'hardware' },
    ],
    processors: Object.entries({ p: 'cpu', q: 'cpu', r: 'fast', h: 'asic' }).map(
      ([name, type]) => ({ name, type }),
    ),
    linkTypes: [
      { name: 'bus', kind: 'bus', broadcastTime: random.below(3) },
      { name: 'other', kind: pick(['bus', 'ideal']), latency: random.below(3) },
    ],
    links: [
      { name: 'main', type: 'bus' },
      { name: 'wide', type: 'other' },
    ],
  };
  return { application: { graphs }, platform };
}

/** Each way for the forks of an acyclic, topologically listed graph to decide. */
function decisions({ tasks }) {
  return tasks.reduce(
    (paths, { name, outcomes }) =>
      outcomes
        ? paths.flatMap((path) => outcomes.map((outcome) => ({ ...path, [name]: outcome })))
        : paths,
    [{}],
  );
}

/** Whether, on every path of a lone graph, the right tasks run once, in order and without a clash. */
export function replays(
  { application, platform },
  { tasks, transfers = [], broadcasts = [], columns },
) {
  const [graph] = application.graphs;
  const isBus = (name) => name === 'main' || platform.linkTypes[1].kind === 'bus';
  return decisions(graph).every((path) => {
    const runs = {};
    const isTaken = ({ from, when }) =>
      runs[from] !== undefined && (when ?? path[from]) === path[from];
    const outcomesOf = ({ column }) => columns?.[column]?.when;
    const fires = (entry, isDue) =>
      outcomesOf(entry)?.every(({ fork, outcome }) => path[fork] === outcome) ?? isDue;
    const held = [];
    const decided = [];
    for (const task of graph.tasks) {
      const inputs = graph.edges.filter(({ to }) => to === task.name);
      const isDue =
        inputs.length === 0 || (task.join ? inputs.some(isTaken) : inputs.every(isTaken));
      const fired = tasks.filter((entry) => entry.task === task.name && fires(entry, isDue));
      if (fired.length !== +isDue) return false;
      const [run] = fired;
      if (!run) continue;
      if (run.start < (task.release ?? 0)) return false;
      runs[task.name] = run;
      decided.push([run, run.processor]);
      if (run.processor !== 'h') held.push([run, run.processor]);
    }
    for (const edge of graph.edges) {
      const ordinal = graph.edges
        .filter(({ from, to }) => from === edge.from && to === edge.to)
        .indexOf(edge);
      const listed = transfers.filter(
        (entry) =>
          entry.from === edge.from && entry.to === edge.to && (entry.ordinal ?? 0) === ordinal,
      );
      const fired = listed.filter((entry) => fires(entry, isTaken(edge)));
      if (listed.length > 0 && fired.length !== +isTaken(edge)) return false;
      if (!isTaken(edge)) continue;
      const [sender, receiver, transfer] = [runs[edge.from], runs[edge.to], fired[0]];
      let arrival = sender.end;
      if (transfer) {
        if (transfer.start < sender.end) return false;
        if (isBus(transfer.route[0])) held.push([transfer, transfer.route[0]]);
        decided.push([transfer, sender.processor]);
        arrival = transfer.end;
      } else if (edge.volume && receiver && receiver.processor !== sender.processor) {
        arrival += platform.linkTypes[1].latency + edge.volume;
      }
      if (receiver && receiver.start < arrival) return false;
    }
    const sent = broadcasts.filter((entry) => fires(entry, entry.fork in runs));
    for (const entry of sent) {
      if (!(runs[entry.fork]?.end <= entry.start)) return false;
      if (isBus(entry.link)) held.push([entry, entry.link]);
      decided.push([entry, runs[entry.fork].processor]);
    }
    const knows = (processor, fork, time) =>
      (runs[fork]?.processor === processor
        ? [runs[fork]]
        : sent.filter((entry) => entry.fork === fork)
      ).some(({ end }) => end <= time);
    return (
      decided.every(([entry, processor]) =>
        (outcomesOf(entry) ?? []).every(({ fork }) => knows(processor, fork, entry.start)),
      ) &&
      held.every(([a, here], at) =>
        held
          .slice(0, at)
          .every(
            ([b, there]) => here !== there || Math.min(a.end, b.end) <= Math.max(a.start, b.start),
          ),
      )
    );
  });
}
