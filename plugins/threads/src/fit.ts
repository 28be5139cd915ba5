/** Splits a design within its area. The parts can come to more than the partitioner was told. */
import { CheckError, PROCESSOR_MODEL, type Context, type Design } from '@cosyra/core';
import { evaluatePartition, type Partitioning } from '@cosyra/ir';
import { extractThreads, softwareOf } from './extract';
import { splitProcesses, type SplitOptions } from './split';

const MOST_ATTEMPTS = 6;

export async function splitWithinArea(
  design: Design,
  context: Context<SplitOptions>,
): Promise<void> {
  const partition = design.partition!;
  const limit = partition.limits?.area ?? Infinity;
  for (let attempt = 1; ; attempt++) {
    const { area, description } = await splitProcesses(design, context);
    const { hardware, method } = partition.decision!;
    // As for the partitioner, software alone takes no area.
    const counted = Object.keys(hardware).length > 0 ? area : 0;
    if (counted <= limit) {
      for (const { bound, cycles, best = 0, location } of design.threads!.rates) {
        if (bound === 'most' && best > cycles)
          context.warn(
            `this constraint cannot be met, since the software takes at least ${best} cycles`,
            location,
          );
      }
      if (description) context.writeFile('interface.queues', description);
      return context.metric('area', counted);
    }
    if (attempt === MOST_ATTEMPTS)
      throw new CheckError(
        `the area cannot be kept to ${limit} look-up tables; the last partition that was tried takes ${area}`,
      );
    correctAreas(partition, area);
    // A region that was merged into its parent may now do better on the other side.
    const hasRegions = design.properties.includes('stimuli');
    for (const name of hasRegions ? ['unmerge-regions', method, 'merge-regions'] : [method])
      await context.pass(name).run(design);
    const { settings, linearizer } = design.threads!;
    const [processes, model] = [design.processes!, context.service(PROCESSOR_MODEL)];
    const software = softwareOf(processes, partition);
    design.threads = extractThreads(processes, software, settings, model, context);
    await context.pass(linearizer ?? 'least-spill-order').run(design);
    context.count('repartitioned');
  }
}

/** The difference is put down to the interface. */
function correctAreas(partition: Partitioning, found: number): void {
  const expected = evaluatePartition(partition, partition.decision!.hardware).area;
  partition.interfaceArea = (partition.interfaceArea ?? 0) + Math.max(1, found - expected);
}
