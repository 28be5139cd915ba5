/** What one processor takes for the original, against which a chip is measured. */
import { cyclesUnder, estimateCycles, runToEnd } from '@cosyra/firmware';
import { calleesFirst, callsIn, ControlFlow, functionNamed, sumOf } from '@cosyra/ir';
import type { Block, Func, ProcessorModel, Program, Stream } from '@cosyra/ir';
import { chooseMainLoop, loopAt } from '../tasks/main-loop';
import { removeMarks } from '../tasks/marks';

/** `slowness` is the processor's period over that of the hardware. */
export function baselineOf(
  original: Program,
  iterations: number,
  model: ProcessorModel,
  slowness: number,
): Stream['baseline'] {
  const program = structuredClone(original);
  const header = chooseMainLoop(program);
  removeMarks(program);
  const [cycles, { profile }] = [estimateCycles(program, model), runToEnd(program)];
  const perCall = new Map<string, number>();
  const spentIn = (func: Func, blocks: Block[]): number =>
    sumOf(blocks, (block) => {
      const called = sumOf(callsIn({ ...func, blocks: [block] }), ({ callee }) =>
        perCall.get(callee)!,
      );
      return profile[func.name][block.label] * (cycles[func.name][block.label] + called);
    });
  for (const func of calleesFirst(program))
    perCall.set(
      func.name,
      spentIn(func, func.blocks) / (profile[func.name][func.blocks[0].label] || 1),
    );
  const top = functionNamed(program, program.top);
  return {
    total:
      slowness * sumOf(Object.keys(cycles), (name) => cyclesUnder(cycles[name], profile[name])),
    period:
      (slowness * spentIn(top, loopAt(new ControlFlow(top), header).blocks)) /
      Math.max(1, iterations),
  };
}
