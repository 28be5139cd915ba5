/** Puts back the children that have ended on their parent's side. One with several parents stays a process. */
import { elaborateProcesses } from '@cosyra/ir';
import type { Design, Partitioning, PartitionEdge } from '@cosyra/ir';
import { checkerOf, demandSame } from './check';
import { keepPlan, planOf, type Plan } from './plan';
import { survey } from './regions';
import { rewrite } from './rewrite';

/** Returns how many. */
export function mergeRegions(design: Design): number {
  const [plan, partition] = [planOf(design), design.partition!];
  const isBuilt = (name: string): boolean => Object.hasOwn(partition.decision!.hardware, name);
  const merging = (plan?.children ?? []).filter(
    ({ name, region: { parents } }) =>
      parents.length === 1 && isBuilt(name) === isBuilt(parents[0]),
  );
  if (!plan || merging.length === 0) return 0;
  const children = plan.children.filter((child) => !merging.includes(child));
  const { nodes, edges } = structuredClone(partition);
  const unmerged = plan.unmerged ?? { children: plan.children, nodes, edges };
  carryOut(design, { ...plan, children, unmerged });
  if (children.length > 0)
    demandSame(
      checkerOf(design, plan.original)(elaborateProcesses(design.processes!), plan.mostCycles),
    );
  for (const { name, region } of merging) absorb(partition, region.parents[0], name);
  return merging.length;
}

/** Leaves the partition undecided. */
export function unmergeRegions(design: Design): void {
  delete design.partition!.decision;
  const plan = planOf(design);
  if (!plan?.unmerged) return;
  const {
    unmerged: { children, nodes, edges },
    ...rest
  } = plan;
  carryOut(design, { ...rest, children });
  Object.assign(design.partition!, { nodes, edges });
}

function carryOut(design: Design, plan: Plan): void {
  const found = survey(plan.original);
  const all = [...found.shared, ...found.regions];
  const chosen = plan.children.map(({ name, sites }) => {
    const region = all.find((each) => each.name === name)!;
    return { ...region, sites: sites.map((at) => region.sites[at]) };
  });
  const { processes, channels } = rewrite(found, chosen, plan.overlaps);
  // The plan keeps its own original, whatever later passes do to the view.
  design.processes = structuredClone(processes);
  keepPlan(design, { ...plan, channels });
}

/** Costs and loads add up, so the partition's figures stay as they were. */
function absorb(partition: Partitioning, parentName: string, childName: string): void {
  const { nodes, decision } = partition;
  const [parent, child] = [parentName, childName].map((name) =>
    nodes.find((it) => it.name === name)!,
  );
  const added = child.points[decision!.hardware[childName] ?? 0];
  parent.time += child.time;
  parent.points = added
    ? parent.points.map(({ time, area }) => ({ time: time + added.time, area: area + added.area }))
    : [];
  if (parent.measures && child.measures) parent.measures.load += child.measures.load;
  delete decision!.hardware[childName];
  partition.nodes = nodes.filter((node) => node !== child);
  const touches = ({ from, to }: PartitionEdge): boolean => from === childName || to === childName;
  partition.edges = partition.edges.filter((edge) => !touches(edge));
}
