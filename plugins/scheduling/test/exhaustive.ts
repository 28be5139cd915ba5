/** Tiny random systems, and their optima by trying everything. No scheduler shares that code. */
import { checkFit } from '@cosyra/ir';
import fc from 'fast-check';

const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });
const rarely = (arbitrary) =>
  fc.oneof({ arbitrary: fc.constant(undefined), weight: 5 }, { arbitrary, weight: 1 });
const whole = (min, max) => fc.integer({ min, max });

const NETWORKS = {
  ideal: [{ kind: 'ideal' }],
  bus: [{ kind: 'bus' }],
  mixed: [
    { kind: 'bus', bandwidth: 2 },
    { kind: 'ideal', latency: 3 },
  ],
  chain: [
    { kind: 'bus', connects: ['P0', 'P1'] },
    { kind: 'ideal', connects: ['P1', 'P2'] },
  ],
};

export function tinySystems({
  tasks = 5,
  edges = 5,
  networks = Object.keys(NETWORKS),
  deadlines = false,
} = {}) {
  const task = fc.record({
    time: whole(0, 9),
    other: maybe(whole(1, 9)),
    release: rarely(whole(0, 8)),
    processor: rarely(whole(0, 2)),
    deadline: deadlines ? maybe(whole(4, 24)) : fc.constant(undefined),
  });
  return fc
    .record({
      tasks: fc.array(task, { minLength: 2, maxLength: tasks, size: 'max' }),
      edges: fc.array(fc.tuple(fc.nat(), fc.nat(), whole(0, 7), rarely(whole(1, 2))), {
        maxLength: edges,
        size: 'max',
      }),
      processors: whole(1, 3),
      speed: fc.constantFrom(undefined, undefined, 1, 2),
      kind: maybe(fc.constantFrom('programmable', 'hardware')),
      unit: fc.constantFrom(1, 1, 4, 0.1),
      network: fc.constantFrom(...networks),
    })
    .map(buildSystem)
    .filter(({ application, platform }) => checkFit(application, platform).length === 0);
}

function buildSystem({ tasks, edges, processors, speed, kind, unit, network }) {
  const count = network === 'chain' ? 3 : processors;
  const links = NETWORKS[network];
  const scaled = (time) => time && time * unit;
  const graph = {
    name: 'g',
    tasks: tasks.map(({ time, other, release, processor, deadline }, at) => ({
      name: `t${at}`,
      time: scaled(time),
      costs: speed && other && { other: { time: scaled(other) } },
      release: scaled(release),
      deadline: scaled(deadline),
      processor: processor === undefined ? undefined : `P${processor % count}`,
    })),
    edges: edges
      .map(([one, other, ...rest]) => [one % tasks.length, other % tasks.length, ...rest])
      .filter(([one, other]) => one !== other)
      .map(([one, other, volume, link]) => ({
        link: link && `link${link % links.length}`,
        from: `t${Math.min(one, other)}`,
        to: `t${Math.max(one, other)}`,
        volume: scaled(volume),
      })),
  };
  const platform = {
    processorTypes: [{ name: 'main' }, { name: 'other', speed, kind }],
    processors: Array.from({ length: count }, (_, at) => ({
      name: `P${at}`,
      type: speed && at === 0 ? 'other' : 'main',
    })),
    linkTypes: links.map(({ connects: _, ...type }, at) => ({ name: `type${at}`, ...type })),
    links: links.map(({ connects }, at) => ({ name: `link${at}`, type: `type${at}`, connects })),
  };
  return JSON.parse(JSON.stringify({ application: { graphs: [graph] }, platform }));
}

/** The least makespan that keeps every deadline; infinite if none does. */
export function exhaustiveOptimum({ application, platform }) {
  const [{ tasks, edges }] = application.graphs;
  const number = (name) => tasks.findIndex((task) => task.name === name);
  const typeNamed = (type) => platform.processorTypes.find(({ name }) => name === type);
  const hosts = tasks.map(({ processor, costs }) =>
    platform.processors.filter(({ name, type }) =>
      processor ? processor === name : typeNamed(type).kind !== 'hardware' || costs?.[type],
    ),
  );
  let best = Infinity;
  for (const mapping of product(hosts)) {
    const ways = edges.map(({ from, to, volume, link }) =>
      waysBetween(platform, mapping[number(from)], mapping[number(to)], volume, link),
    );
    for (const transfers of product(ways)) {
      const activities = tasks.map((task, at) => {
        const { name, type } = mapping[at];
        const { speed = 1, kind } = typeNamed(type);
        const after = edges.flatMap(({ to }, edge) =>
          to === task.name ? [tasks.length + edge] : [],
        );
        return {
          ...task,
          resource: kind === 'hardware' ? undefined : name,
          time: task.costs?.[type]?.time ?? task.time / speed,
          after,
        };
      });
      transfers.forEach((way, edge) =>
        activities.push({ ...way, after: [number(edges[edge].from)] }),
      );
      best = bestOrder(activities, [], {}, best);
    }
  }
  return best;
}

function waysBetween({ links, linkTypes }, sender, receiver, volume, given) {
  if (sender === receiver || !volume) return [{ time: 0 }];
  return links
    .filter(({ name }) => (given ?? name) === name)
    .filter(
      ({ connects }) =>
        !connects || [sender, receiver].every(({ name }) => connects.includes(name)),
    )
    .map(({ name, type }) => {
      const { kind, latency = 0, bandwidth = 1 } = linkTypes.find((each) => each.name === type);
      return { resource: kind === 'bus' ? name : undefined, time: latency + volume / bandwidth };
    });
}

function product(lists) {
  return lists.reduce(
    (rows, list) => rows.flatMap((row) => list.map((each) => [...row, each])),
    [[]],
  );
}

function bestOrder(activities, ends, free, best) {
  const ready = [...activities.keys()].filter(
    (at) =>
      ends[at] === undefined && activities[at].after.every((each) => ends[each] !== undefined),
  );
  if (ready.length === 0) return Math.max(...ends);
  const holds = (at) => activities[at].resource && activities[at].time > 0;
  // What holds no resource competes with nothing, so it may as well go next.
  const harmless = ready.find((at) => !holds(at));
  for (const at of harmless === undefined ? ready : [harmless]) {
    const { resource, time, after, release = 0, deadline = Infinity } = activities[at];
    const waits = after.map((each) => ends[each]);
    const end = Math.max(release, holds(at) ? (free[resource] ?? 0) : 0, ...waits) + time;
    if (end >= best || end > deadline + 1e-9) continue;
    const later = Object.assign([...ends], { [at]: end });
    best = Math.min(
      best,
      bestOrder(activities, later, holds(at) ? { ...free, [resource]: end } : free, best),
    );
  }
  return best;
}
