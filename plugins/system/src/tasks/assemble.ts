/** Gives each stage of a plan a program of its own, and joins them by channels. */
import type { Context } from '@cosyra/core';
import { linkProgram, Routine } from '@cosyra/firmware';
import { emptyDesign, sumOf } from '@cosyra/ir';
import type { Channel, Obstacle, Program, Stream, StreamTask } from '@cosyra/ir';
import { isCarried, OUTPUT, type Flow, type Footed } from './dependences';
import { linesOf, placeOf } from './naming';
import type { Plan, Stage } from './plan';

export async function assembleStream(
  plan: Plan,
  names: string[],
  obstacles: Obstacle[],
  context: Context<unknown>,
): Promise<Stream> {
  const { program, iterations, loop } = plan;
  const channels = channelsOf(plan, names);
  const carried = (end?: string): string[] =>
    channels
      .filter(({ from, to }) => from === end || to === end)
      .flatMap(({ parts }) => parts.map(({ memory }) => memory));
  const tasks: StreamTask[] = [];
  for (const [at, stage] of plan.stages.entries()) {
    const own = await programOf(plan, stage, carried(names[at]), context);
    tasks.push({
      name: names[at],
      program: own,
      scratch: scratchOf(plan, at),
      ...describe(plan, stage, names),
    });
  }
  const host = {
    program: link(program, program.top, carried(undefined), plan),
    loop: plan.pieces.loop.name,
  };
  return {
    host,
    tasks,
    channels,
    obstacles,
    iterations,
    ...(loop.location && { location: loop.location }),
  };
}

function channelsOf({ flows, prepared }: Plan, names: string[]): Channel[] {
  const initial = flows.filter((flow) => isCarried(flow) && prepared.has(flow.memory));
  const between = (chosen: Flow[], from?: number, to?: number): Channel => {
    const words = new Map<string, bigint>();
    for (const flow of chosen)
      if (flow.memory !== OUTPUT.name)
        words.set(flow.memory, flow.words | (words.get(flow.memory) ?? 0n));
    return {
      ...(from !== undefined && { from: names[from] }),
      ...(to !== undefined && { to: names[to] }),
      ...(from! > to! && { distance: 1 }),
      parts: [...words].map(([memory, set]) => ({ memory, runs: runsOf(set) })),
    };
  };
  const leaving = (from: number, to?: number): Flow[] =>
    flows.filter((flow) => flow.from === from && flow.to === to);
  return names.flatMap((_, own) => [
    between(
      initial.filter(({ to }) => to === own),
      undefined,
      own,
    ),
    ...names.flatMap((_, to) =>
      to !== own && leaving(own, to).length > 0 ? [between(leaving(own, to), own, to)] : [],
    ),
    between(leaving(own), own),
  ]);
}

function runsOf(words: bigint): number[][] {
  const bits = [...words.toString(2)].reverse().join('');
  return [...bits.matchAll(/1+/g)].map((run) => [run.index, run[0].length]);
}

function scratchOf({ stages, flows, shared }: Plan, stage: number): string[] {
  const kept = flows.filter(
    (flow) =>
      (flow.to === stage && isCarried(flow)) || (flow.from === stage && flow.to === undefined),
  );
  const used = new Set(
    [...shared, ...stages[stage].pieces].flatMap(({ footprint }) => [...footprint.keys()]),
  );
  return [...used].filter(
    (name) => name !== OUTPUT.name && kept.every(({ memory }) => memory !== name),
  );
}

async function programOf(
  plan: Plan,
  { pieces }: Stage,
  carried: string[],
  context: Context<unknown>,
): Promise<Program> {
  const routine = new Routine(plan.names.fresh('work'), [], 1);
  callGuarded(routine, [...plan.shared, ...pieces], 0);
  const top = routine.finish(routine.load(plan.pieces.going));
  const functions = link(
    { ...plan.program, functions: [...plan.program.functions, top] },
    top.name,
    carried,
    plan,
  );
  const design = { ...emptyDesign(top.name), functions };
  await context.pass('inline', { growth: 0, pipelined: 0 }).run(design);
  return design.functions;
}

/** Neighbours share a test, up to a piece that may change its outcome. */
function callGuarded(routine: Routine, pieces: Footed[], depth: number): void {
  for (let first = 0, end = 1; first < pieces.length; first = end++) {
    const test = pieces[first].guard[depth];
    if (!test) {
      routine.call(pieces[first].func);
      continue;
    }
    const shares = ({ guard }: Footed): boolean =>
      guard[depth]?.memory === test.memory && guard[depth].value === test.value;
    while (
      end < pieces.length &&
      shares(pieces[end]) &&
      !pieces[end - 1].footprint.get(test.memory.name)?.writes
    )
      end++;
    const holds = routine.code.binary('eq', routine.load(test.memory), test.value);
    routine.when(holds, () => callGuarded(routine, pieces.slice(first, end), depth + 1));
  }
}

/** The variables of `main` now outlive every call. */
function link(whole: Program, top: string, carried: string[], { program: source }: Plan): Program {
  const program = linkProgram(whole, [top]);
  const wanted = new Set([...carried, ...program.memories.map(({ name }) => name)]);
  const linked = new Map(program.memories.map((memory) => [memory.name, memory]));
  program.memories = whole.memories
    .filter(({ name }) => wanted.has(name))
    .map((original) => {
      const { owners, ...memory } = linked.get(original.name) ?? structuredClone(original);
      const isLocal = owners?.length && !original.owners!.includes(source.top);
      return isLocal ? { ...memory, owners } : memory;
    });
  return program;
}

function describe(
  plan: Plan,
  stage: Stage,
  names: string[],
): Pick<StreamTask, 'conditions' | 'ways' | 'lines' | 'location'> {
  const { conditions = [], arms } = stage.anchor?.region ?? {};
  const runs = arms?.map(plan.runsOf);
  const [location, total] = [placeOf(stage) ?? plan.loop.location, sumOf(runs ?? [], Number)];
  // The arms that were only an edge had no block when the program was profiled.
  const idle = runs?.filter((count) => count === 0).length ?? 0;
  const passes = Math.max(
    total,
    stage.anchor?.region ? plan.runsOf(stage.anchor.region.blocks[0]) : 0,
    1,
  );
  return {
    ...(conditions.length > 0 && {
      conditions: conditions.map(({ fork, way }) => ({
        fork: names[plan.stages.findIndex(({ anchor }) => anchor?.region === fork)],
        way,
      })),
    }),
    ...(runs && { ways: runs.map((count) => (count || (passes - total) / idle) / passes) }),
    lines: linesOf(stage, plan.program),
    ...(location && { location }),
  };
}
