/** Makes the view `stream` of a program whose calls have been marked and inlined. */
import type { Context, Design } from '@cosyra/core';
import { Load } from '@cosyra/firmware';
import {
  ControlFlow,
  findLoops,
  functionNamed,
  Topology,
  type Obstacle,
  type Program,
  type Stream,
} from '@cosyra/ir';
import { assembleStream } from './assemble';
import { sharableLoops, shareLoop } from './chunks';
import { chooseMainLoop, loopAt } from './main-loop';
import { nameStages } from './naming';
import { causesAgainstSplit, findObstacles } from './obstacles';
import { planStages, type Plan, type PlanOptions } from './plan';

export interface ExtractOptions extends PlanOptions {
  split?: number;
  area?: number;
  period?: number;
}

interface Share {
  header: string;
  trips: number;
  parts: number;
}

export async function extractStream(
  design: Design,
  context: Context<ExtractOptions>,
): Promise<Stream> {
  const { functions, specification: source = functions!, network } = design;
  const program = structuredClone(functions!);
  // Without a limit, heavy loops go to hardware, where their parts would only add messages.
  const isLimited = (context.options.area ?? context.options.period) !== undefined;
  const { split = isLimited && network ? new Topology(network).tileCount : 1 } = context.options;
  const header = chooseMainLoop(program);
  const attempt = (shares: Share[]) => {
    const copy = structuredClone(program);
    const func = functionNamed(copy, copy.top);
    const parts = shares.map((share) => shareLoop(func, share.header, share.trips, share.parts));
    const most = context.options.most + parts.flat().length - parts.length;
    return { parts, plan: planStages(copy, header, { ...context.options, most }) };
  };
  const shares = chooseShares(program, header, split);
  const tried = attempt(shares);
  const causes = tried.parts.map((headers) =>
    causesAgainstSplit(tried.plan, stagesOf(tried.plan, headers)),
  );
  const kept = shares.filter((_, at) => causes[at].length === 0);
  const { plan } = kept.length < shares.length ? attempt(kept) : tried;
  context.count('split', kept.length);

  const names = nameStages(plan, source);
  const refused = shares.flatMap((share, at) =>
    causes[at].map((cause) => ({
      ...cause,
      tasks: stagesOf(plan, [share.header]).map((stage) => names[stage]),
    })),
  );
  const found = findObstacles(plan, names);
  const isNew = (one: Obstacle): boolean =>
    found.every(
      ({ variable, tasks }) => variable !== one.variable || !tasks.includes(one.tasks[0]),
    );
  return assembleStream(plan, names, [...found, ...refused.filter(isNew)], context);
}

/** A loop gets as many parts as it has fair shares of an iteration's work. */
function chooseShares(program: Program, header: string, split: number): Share[] {
  if (split === 1) return [];
  const func = functionNamed(program, program.top);
  const [flow, load, sharable] = [new ControlFlow(func), new Load(program), sharableLoops(func)];
  const main = loopAt(flow, header);
  return findLoops(flow).flatMap(({ header: { label }, depth, blocks }) => {
    const trips = depth === 2 && main.labels.has(label) ? (sharable.get(label) ?? 1) : 1;
    const share = load.ofBlocks(func, blocks) / Math.max(1, load.ofBlocks(func, main.blocks));
    const parts = Math.min(trips, Math.ceil(split * share));
    return parts > 1 ? [{ header: label, trips, parts }] : [];
  });
}

function stagesOf({ stages }: Plan, headers: string[]): number[] {
  return [...stages.keys()].filter((at) =>
    stages[at].pieces.some(({ func }) => func.blocks.some(({ label }) => headers.includes(label))),
  );
}
