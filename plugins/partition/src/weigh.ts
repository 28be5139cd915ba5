/** The node weights and limits of Eles, Peng and Doboli, "VHDL System-Level Specification and Partitioning". */
import { InputError, type Context } from '@cosyra/core';
import type { NodeMeasures, Partitioning, PartitionNode } from '@cosyra/ir';
import { Choices } from './choices';

export interface WeighOptions extends NodeMeasures {
  scaled: boolean;
  softwareBelow?: number;
  hardwareAbove?: number;
}

const SIGNS = { load: 1, uniformity: 1, parallelism: 1, softwareLeaning: -1 };

const shown = (value: number): number => Number(value.toPrecision(3));

export function weighNodes(
  partition: Partitioning,
  { options, warn }: Context<WeighOptions>,
): void {
  const nodes = partition.nodes.filter(({ measures }) => measures);
  const terms = new Map(nodes.map((node) => [node, [] as string[]]));
  for (const node of nodes) node.weight = 0;
  for (const term of Object.keys(SIGNS) as (keyof NodeMeasures)[]) {
    const greatest =
      (options.scaled && Math.max(...nodes.map(({ measures }) => measures![term]))) || 1;
    for (const node of nodes) {
      const part = (SIGNS[term] * options[term] * node.measures![term]) / greatest;
      node.weight! += part;
      if (part !== 0) terms.get(node)!.push(`${term} ${shown(part)}`);
    }
  }
  const explain = (node: PartitionNode): string =>
    `its weight of ${shown(node.weight!)} (${terms.get(node)!.join(', ') || 'no work'})`;
  const { inSoftware } = new Choices(partition);
  const free = nodes.filter(({ name, side }) => !side && !inSoftware.has(name));
  const weights = free.map(({ weight }) => weight!);
  const [least, most] = [Math.min(...weights), Math.max(...weights)];
  // By default the outer quarters of the range are settled.
  const {
    hardwareAbove = Math.max(most - (most - least) / 4 - 1e-9, options.softwareBelow ?? -Infinity),
  } = options;
  const { softwareBelow = Math.min(least + (most - least) / 4, hardwareAbove) } = options;
  if (softwareBelow > hardwareAbove)
    throw new InputError(
      `softwareBelow, ${softwareBelow}, must not exceed hardwareAbove, ${hardwareAbove}`,
    );
  for (const node of free.filter(({ weight }) => weight! > hardwareAbove))
    Object.assign(node, {
      side: 'hardware',
      because: `${explain(node)} is above ${shown(hardwareAbove)}`,
    });
  // What hardware needs follows it, however light.
  const { inHardware } = new Choices(partition);
  for (const node of free.filter(
    ({ name, weight }) => weight! < softwareBelow && !inHardware.has(name),
  ))
    Object.assign(node, {
      side: 'software',
      because: `${explain(node)} is below ${shown(softwareBelow)}`,
    });
  partition.objective = 'traffic';
  const settled = new Choices(partition);
  if (settled.inHardware.size === 0 || settled.inSoftware.size === 0)
    warn(
      'the limits settle no node on one of the sides, so the least traffic puts everything on the other',
    );
}
