/** The designer's word on a partition. */
import { InputError } from '@cosyra/core';
import { adviseName, PARTITION_LIMITS, SIDES, type Partitioning, type Side } from '@cosyra/ir';

export type ConstrainOptions = Record<Side, string[]> &
  Partial<Pick<Partitioning, 'objective'>> &
  Partitioning['limits'];

export function constrainPartition(partition: Partitioning, options: ConstrainOptions): void {
  if (options.objective) partition.objective = options.objective;
  for (const name of PARTITION_LIMITS) {
    if (options[name] !== undefined)
      partition.limits = { ...partition.limits, [name]: options[name] };
  }
  const both = options.hardware.find((name) => options.software.includes(name));
  if (both !== undefined) throw new InputError(`${both} cannot be in both hardware and software`);
  const { nodes } = partition;
  for (const side of SIDES) {
    for (const name of options[side]) {
      const node =
        nodes.find((each) => each.name === name) ??
        nodes.find((each) => each.name.toLowerCase() === name.toLowerCase());
      if (!node) {
        const advice = adviseName(
          name,
          nodes.map((each) => each.name),
        );
        throw new InputError(`there is no task '${name}' to put in ${side}; ${advice}`);
      }
      if (side === 'hardware' && node.points.length === 0)
        throw new InputError(
          `${name} cannot be in hardware${node.because ? `, because ${node.because}` : ''}`,
          node.location,
        );
      Object.assign(node, { side, because: 'the designer says so' });
    }
  }
}
