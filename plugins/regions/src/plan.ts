/** What extraction leaves for the passes after it. To merge a child is to extract again, without it. */
import type { Design, Json, NodeRegion, Partitioning, Processes } from '@cosyra/ir';

const REGIONS = 'regions';

export interface Plan {
  original: Processes;
  /** `sites` are the places, among those of its region, of the ones that moved. */
  children: { name: string; region: NodeRegion; sites: number[] }[];
  /** Those between parents and children. */
  channels: string[];
  overlaps: boolean;
  /** What the rewritten design may take for the original's run, before it counts as stuck. */
  mostCycles: number;
  /** As things were before the merge. */
  unmerged?: Pick<Plan, 'children'> & Pick<Partitioning, 'nodes' | 'edges'>;
}

export function planOf({ annotations }: Design): Plan | undefined {
  return annotations[REGIONS] as unknown as Plan | undefined;
}

export function keepPlan({ annotations }: Design, plan: Plan): void {
  if (plan.children.length === 0 && !plan.unmerged) delete annotations[REGIONS];
  else annotations[REGIONS] = plan as unknown as Json;
}
