/** Lets a pass run a whole flow on a design of its own, as a partitioner does to price hardware. */
import { isViewName, type Design } from '@cosyra/ir';
import type { Context, InnerFlow, Options } from '../contract';
import { factsOf } from '../read/inputs';
import { loadFlow } from '../recipe/load';
import { isGroup, type Group, type PlanItem, type PlannedStep } from '../recipe/plan';
import { planFlow } from '../recipe/planner';
import type { Surroundings } from './context';
import { establish } from './invoke';
import { matchesSnapshot, takeSnapshot } from './snapshot';

export async function openInnerFlow(
  name: string,
  parameters: Options,
  outer: Context<never>,
  { registry, host }: Surroundings,
): Promise<InnerFlow> {
  const set = Object.entries(parameters).flatMap(([name, value]) =>
    value === undefined ? [] : [{ name, value }],
  );
  const flow = await loadFlow({ flow: name, disk: host.disk }, registry, host.warn);
  const { items } = planFlow(flow, registry, { set });

  async function runItems(list: PlanItem[], design: Design): Promise<void> {
    for (const item of list) {
      if (item.condition && !item.condition.holds(new Set(factsOf(design)))) continue;
      await (isGroup(item) ? runGroup(item, design) : runStep(item, design));
    }
  }

  async function runGroup({ items: list, limit = 1 }: Group, design: Design): Promise<void> {
    for (let round = 0; round < limit; round++) {
      const before = limit > 1 && takeSnapshot(design);
      await runItems(list, design);
      if (before && matchesSnapshot(design, before)) return;
    }
  }

  async function runStep({ runnable, options }: PlannedStep, design: Design): Promise<void> {
    if (runnable.kind !== 'passes') return;
    host.signal?.throwIfAborted();
    const pass = outer.pass(runnable.declaration.name, options);
    const { provides = [], invalidates = [] } = pass.declaration;
    await pass.run(design);
    const stale = invalidates.filter((fact) => !provides.includes(fact));
    for (const fact of stale) if (isViewName(fact)) delete design[fact];
    design.properties = design.properties.filter((fact) => !stale.includes(fact));
    establish(design, provides);
  }

  return { run: (design) => runItems(items, design) };
}
