/** Makes hardware of functions for a pass that prices or builds it, through a flow that the user may replace. */
import { DELAY_MODEL, InputError, type Context, type Environment } from '@cosyra/core';
import { emptyDesign, estimateArea } from '@cosyra/ir';
import type { AreaModel, Design, Hardware, Program, Synthesis } from '@cosyra/ir';

export interface TargetOptions {
  clock: number;
  processorClock?: number;
  /** The flow that makes hardware of functions. */
  synthesis: string;
}

export const TARGET_OPTIONS = {
  clock: {
    type: 'number',
    exclusiveMinimum: 0,
    default: 10,
    description: "The hardware's period in ns.",
  },
  processorClock: {
    type: 'number',
    exclusiveMinimum: 0,
    description: "The processor's; by default the same.",
  },
  synthesis: {
    type: 'string',
    default: 'c-to-hardware',
    description: 'The flow that makes hardware of functions.',
  },
} as const;

export interface Synthesised {
  /** As the optimisations left it. */
  program: Program;
  synthesis: Synthesis;
  hardware: Hardware;
  area: number;
}

export function areaModelOf({ service }: Environment): AreaModel {
  return service(DELAY_MODEL).area ?? { perProductBit: 1 };
}

/** It changes the program. `spare` is what each step of unrolling may add to the area. */
export async function synthesise(
  program: Program,
  context: Context<TargetOptions>,
  spare?: number,
): Promise<Synthesised> {
  const { synthesis: name, clock } = context.options;
  const design: Design = { ...emptyDesign(program.top), functions: program };
  await (await context.flow(name, { clock, area: spare })).run(design);
  const { functions, synthesis, hardware } = design;
  if (!functions || !synthesis || !hardware)
    throw new InputError(`the flow "${name}" does not make hardware of functions`);
  return {
    program: functions,
    synthesis,
    hardware,
    area: estimateArea(hardware, areaModelOf(context)),
  };
}
