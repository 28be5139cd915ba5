/** The integrated problem by enumeration, on whole times and with a slot for each unit of the period. */

function* product(choices) {
  if (choices.length === 0) return yield [];
  for (const rest of product(choices.slice(1)))
    for (const first of choices[0]) yield [first, ...rest];
}

/** Gives the least objective and, at that, the fewest stages. Nothing if there is no design. */
export function bruteForce(problem) {
  const { hosts, tasks, edges, alpha, localBuses, systemArea, localArea } = problem;
  const designs = [];
  const ways = tasks.map((costs) =>
    hosts.flatMap(({ type }, host) => costs[type].map((cost) => ({ host, ...cost }))),
  );
  for (const modes of product(ways)) {
    const classes = edges.map(({ from, to }) =>
      modes[from].host === modes[to].host ? ['internal'] : ['system', 'local'],
    );
    for (const kinds of product(classes)) {
      const pairs = new Set(
        edges.flatMap(({ from, to }, at) =>
          kinds[at] === 'local' ? [modes[from].host, modes[to].host].sort().join() : [],
        ),
      );
      if (pairs.size > localBuses) continue;
      let [area, energy] = [systemArea + localArea * pairs.size, 0];
      for (const host of new Set(modes.map((mode) => mode.host))) area += hosts[host].area;
      for (const mode of modes) energy += mode.energy;
      edges.forEach((edge, at) => (energy += edge[kinds[at]] ?? 0));
      designs.push({ modes, kinds, objective: alpha * area + (100 - alpha) * energy });
    }
  }
  let best;
  for (const design of designs.sort((a, b) => a.objective - b.objective)) {
    if (best && design.objective > best.objective) break;
    for (let stages = 1; stages <= problem.stages && stages < (best?.stages ?? Infinity); stages++)
      if (canSchedule(problem, design, stages)) best = { objective: design.objective, stages };
  }
  return best && { objective: best.objective / 100, stages: best.stages };
}

function canSchedule({ edges, period }, { modes, kinds }, stages) {
  const transfers = edges.filter((_, at) => kinds[at] === 'system');
  const work = [...modes, ...transfers.map(({ time }) => ({ host: 'bus', time }))];
  const taken = new Set();
  const starts = [];
  const windowOf = (at) => {
    if (at >= modes.length) {
      const { from, to, distance, time } = transfers[at - modes.length];
      return [starts[from] + modes[from].time, starts[to] + distance * period - time];
    }
    return [0, stages * period - work[at].time];
  };
  const keepsEdges = () =>
    edges.every(
      ({ from, to, distance }) =>
        Math.max(from, to) >= starts.length ||
        starts[from] + modes[from].time <= starts[to] + distance * period,
    );
  function place(at) {
    if (at === work.length) return true;
    const { host, time } = work[at];
    for (let [start, last] = windowOf(at); start <= last && time <= period; start++) {
      const slots = Array.from({ length: time }, (_, tick) => `${host} ${(start + tick) % period}`);
      if (slots.some((slot) => taken.has(slot))) continue;
      starts.push(start);
      for (const slot of slots) taken.add(slot);
      if (keepsEdges() && place(at + 1)) return true;
      for (const slot of slots) taken.delete(slot);
      starts.pop();
    }
    return false;
  }
  return place(0);
}
