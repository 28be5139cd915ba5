/** Cuts a program's main loop into stages, and finds what flows between them. */
import { Load, namesBeside, outputFunctions } from '@cosyra/firmware';
import { ControlFlow, functionNamed, memoriesByName, operationsOf } from '@cosyra/ir';
import type { Block, Location, NameSupply, Program } from '@cosyra/ir';
import { constantTables } from '@cosyra/transform';
import { findFlows, OUTPUT, type Flow, type Footed, type Liveness } from './dependences';
import { findFootprint, roughFootprint, useOf, type Scene } from './footprint';
import { groupPieces } from './grouping';
import { reachedFrom, shapeMainLoop, type MainLoop } from './main-loop';
import { isKeptCall, isMark, removeMarks } from './marks';
import { makePieces, type Piece, type Pieces } from './pieces';
import { cutRegions, type Region } from './regions';

export interface PlanOptions {
  /** The least share of an iteration's work that makes a task. */
  share: number;
  most: number;
}

export interface Stage {
  pieces: Footed[];
  /** What it was made for; absent for the one that takes the rest. */
  anchor?: Footed;
  /** The calls that it is part of. */
  calls: Location[];
}

export interface Plan {
  program: Program;
  names: NameSupply;
  loop: MainLoop;
  pieces: Pieces;
  /** What every stage runs first, on its own copies. */
  shared: Footed[];
  stages: Stage[];
  flows: Flow[];
  /** The memories that the host may have changed when the loop begins. */
  prepared: Set<string>;
  iterations: number;
  runsOf(block: Block): number;
}

/** With fewer operations in an iteration, a task's messages would cost more than its work. */
const FEWEST_OPERATIONS = 32;

/** It changes the program. */
export function planStages(program: Program, header: string, options: PlanOptions): Plan {
  const func = functionNamed(program, program.top);
  const loop = shapeMainLoop(program, header);
  const load = new Load(program);
  const runsOf = (block: Block): number => load.runsOf(func, block);
  const weigh = (blocks: Block[]): number => load.ofBlocks(func, blocks);
  const total = weigh(func.blocks.filter(({ label }) => loop.labels.has(label)));
  const least = Math.max(options.share * total, FEWEST_OPERATIONS * runsOf(loop.latch), 1);
  const regions = cutRegions(loop, (blocks) => weigh(blocks) >= least);
  const weights = new Map(regions.map((region) => [region, weigh(region.blocks)]));
  const calls = new Map(regions.map((region) => [region, callsOf(region, loop)]));
  removeMarks(program);

  const names = namesBeside(program);
  const pieces = makePieces(program, loop, regions, names);
  const scene = sceneOf(program);
  const printing = outputFunctions(program);
  const [head, body] = [pieces.head, pieces.body].map((row) =>
    row.map((piece) => foot(piece, scene, printing)),
  );
  const [shared, row] = pieces.isCounted ? [head, body] : [[], [...head, ...body]];
  const { prepared, lasting } = aroundLoop(loop, scene);
  const liveness = { memories: scene.tracked, transient: pieces.transient, lasting };

  const weightOf = ({ region }: Footed): number => weights.get(region!) ?? 0;
  const heavy = row
    .filter((piece) => weightOf(piece) >= least && !piece.way)
    .sort((one, other) => weightOf(other) - weightOf(one))
    .slice(0, options.most);
  const isKept = ({ func: own }: Footed): boolean =>
    operationsOf(own).some((it) => isKeptCall(it, program));
  const anchors = row.filter((piece) => piece.way || heavy.includes(piece) || isKept(piece));
  const borders = [0, ...anchors.map((anchor) => row.indexOf(anchor))];
  const stages = groupPieces(row, anchors, liveness).map((members, at): Stage => {
    const before = row.slice(borders[at], borders[at + 1]);
    return {
      pieces: members,
      anchor: anchors[at],
      calls: before.flatMap(({ region }) => calls.get(region!) ?? []),
    };
  });
  foldRest(stages);
  // Every task ends by telling whether it goes on.
  const ending = {
    ...head[0],
    footprint: new Map([[pieces.going.name, { reads: 1n, writes: 0n, kills: 0n }]]),
  };
  const flows = flowsBetween(
    stages.map((stage) => [...stage.pieces, ending]),
    shared,
    liveness,
  );
  return {
    program,
    names,
    loop,
    pieces,
    shared,
    stages,
    flows,
    prepared,
    runsOf,
    iterations: iterationsOf(loop, runsOf),
  };
}

function iterationsOf({ latch, header }: MainLoop, runsOf: Plan['runsOf']): number {
  return Math.max(runsOf(latch), Math.min(1, runsOf(header)));
}

function callsOf({ blocks }: Region, { repeated }: MainLoop): Location[] {
  return blocks
    .filter(({ label }) => !repeated.has(label))
    .flatMap(({ operations }) => operations.filter(isMark))
    .flatMap(({ location }) => location ?? []);
}

/** A variable of a function that is still called is dead between the calls, so no task shares it. */
function sceneOf(program: Program): Scene {
  const tables = constantTables(program);
  const tracked = memoriesByName(program);
  for (const { name, owners } of program.memories)
    if (tables.has(name) || (owners?.length && !owners.includes(program.top))) tracked.delete(name);
  return { program, tables, tracked: tracked.set(OUTPUT.name, OUTPUT) };
}

function foot(piece: Piece, scene: Scene, printing: Set<string>): Footed {
  const footprint = findFootprint(piece.func, scene);
  for (const { memory } of piece.guard) useOf(footprint, memory.name).reads = 1n;
  const output = operationsOf(piece.func).find(
    (it) => it.opcode === 'print' || (it.opcode === 'call' && printing.has(it.callee)),
  );
  if (output)
    footprint.set(OUTPUT.name, {
      reads: 1n,
      writes: 1n,
      kills: 0n,
      read: output.location,
      written: output.location,
    });
  return { ...piece, footprint };
}

function aroundLoop(
  { func, preheader }: MainLoop,
  scene: Scene,
): Record<'prepared' | 'lasting', Set<string>> {
  const flow = new ControlFlow(func);
  const after = reachedFrom(flow, preheader.terminator.targets);
  const before = new Set([preheader]);
  for (const { label } of before) for (const block of flow.predecessorsOf(label)) before.add(block);
  const used = (blocks: Block[], how: 'reads' | 'writes'): Set<string> => {
    const footprint = roughFootprint(
      blocks.flatMap(({ operations }) => operations),
      scene,
    );
    return new Set([...footprint.keys()].filter((memory) => footprint.get(memory)![how]));
  };
  return {
    prepared: used([...before], 'writes'),
    lasting: used(
      [...after].map((label) => flow.block(label)),
      'reads',
    ),
  };
}

/** What is left over stays a stage only if it would tie a heavy one to a processor by printing. */
function foldRest(stages: Stage[]): void {
  const [previous, rest] = [stages.at(-2), stages.at(-1)!];
  const prints = ({ pieces }: Stage): boolean =>
    pieces.some(({ footprint }) => footprint.has(OUTPUT.name));
  if (!previous || (prints(rest) && !prints(previous))) return;
  previous.pieces.push(...rest.pieces);
  previous.calls.push(...rest.calls);
  stages.pop();
}

/** What the shared pieces write stays within each stage, and the first hands it to the host. */
function flowsBetween(stages: Footed[][], shared: Footed[], liveness: Liveness): Flow[] {
  const own = new Set(
    shared.flatMap(({ footprint }) =>
      [...footprint.keys()].filter((name) => footprint.get(name)!.writes),
    ),
  );
  const flows = findFlows(
    stages.map((pieces) => [...shared, ...pieces]),
    liveness,
  );
  return [
    ...flows.filter(({ memory }) => !own.has(memory)),
    ...[...own].flatMap((memory) => [
      ...stages.map((_, to) => ({ memory, words: 1n, to })),
      ...(liveness.lasting.has(memory) ? [{ memory, words: 1n, from: 0 }] : []),
    ]),
  ];
}
