/**
 * Runs the specification, the optimised program and the hardware on the same calls, and compares
 * results, output and final memories. The middle one gives the profile, and says on which side of
 * it a fault lies.
 */
import { CheckError, type Context, type Design } from '@cosyra/core';
import { functionNamed, Interpreter, moduleNamed, regroup, simulateCalls } from '@cosyra/ir';
import type { CallSimulation, Hardware, Problem, Ram, Synthesis, Verification } from '@cosyra/ir';
import {
  fileStem,
  printVerilog,
  runExternalSimulator,
  type ExternalSimulator,
} from '@cosyra/verilog';
import { externalsOf, imagesOf, loadImages, type Images } from './arrays';
import { expectedContents, findDifference, type Observed } from './compare';
import { flagsOf } from './overflow';
import { runSpecification, type Reference, type StimulusOptions } from './stimuli';

export interface VerifyOptions extends StimulusOptions {
  simulators: ExternalSimulator[];
  vcd: boolean;
}

/** Optimisation adds blocks of its own, such as the loops of `memcpy` and of dividers. */
const LIMIT_MARGIN = 10;

export class Verifier {
  private readonly reference: Reference;
  private readonly contents: Map<string, bigint[]>;
  private readonly faults: Problem[];
  private readonly hardware: Hardware;
  private readonly externals: Ram[];
  /** The hardware's name for each memory of `functions`. */
  private readonly holders: Map<string, string>;

  constructor(
    private readonly design: Design,
    private readonly context: Context<VerifyOptions>,
  ) {
    this.hardware = design.hardware!;
    this.externals = moduleNamed(this.hardware, this.hardware.top).externalMemories ?? [];
    this.reference = runSpecification(design.specification!, context);
    this.contents = expectedContents(
      design.specification!,
      design.functions!.memories,
      this.reference,
    );
    this.faults = [
      ...new Map(
        this.reference.calls
          .flatMap(({ faults }) => faults)
          .map((fault) => [JSON.stringify(fault), fault]),
      ).values(),
    ];
    const { memories, registers } = this.hardware.modules.find(
      ({ name }) => name === this.hardware.top,
    )!;
    this.holders = new Map(
      [...memories, ...registers].flatMap(({ name, origin }) =>
        origin === undefined ? [] : [[origin, name]],
      ),
    );
  }

  async verify(): Promise<Verification> {
    for (const { message, location } of this.faults)
      this.context.warn(`${message}, which C leaves undefined`, location);
    const profile = this.runFunctions();
    const simulation = this.runHardware(profile);
    const verification = { ...this.describe(simulation), profile };
    for (const simulator of new Set(this.context.options.simulators)) {
      const [first, ...others] = await runExternalSimulator(simulator, this.hardware, verification);
      if (first) this.fail(first.message, others);
      verification.simulators.push(simulator);
    }
    return verification;
  }

  private runFunctions(): NonNullable<Verification['profile']> {
    const program = this.design.functions!;
    const externals = externalsOf(program);
    const interpreter = new Interpreter(program);
    const calls: Observed['calls'] = [];
    for (const { operands, given } of this.reference.calls) {
      loadImages(interpreter, externals, given);
      const outcome = interpreter.call(operands, {
        limit: LIMIT_MARGIN * this.context.options.limit,
      });
      if (!outcome.finished) break;
      calls.push({
        ...outcome,
        flags: flagsOf(program, interpreter),
        left: imagesOf(interpreter, externals),
      });
    }
    this.compare('the optimised program', {
      calls,
      contents: (name) => interpreter.contents(name),
    });
    return interpreter.profile();
  }

  private runHardware(profile: NonNullable<Verification['profile']>): CallSimulation {
    const { vcd, limit } = this.context.options;
    const { synthesis } = this.design;
    const cycleLimit = synthesis
      ? mostCycles(profile, synthesis) + 2 * this.reference.calls.length
      : LIMIT_MARGIN * limit;
    const simulation = simulateCalls(
      this.hardware,
      this.reference.calls.map(({ operands, given }) => ({
        inputs: this.inputsOf(operands),
        given: wordsOf(given, this.externals),
      })),
      { cycleLimit, vcd },
    );
    if (simulation.vcd !== undefined)
      this.context.writeFile(`${fileStem(this.hardware)}.vcd`, simulation.vcd);
    this.compare('the hardware', {
      calls: simulation.calls.map(({ result, output, outputs = {}, left = {} }) => ({
        result: BigInt(result),
        output,
        flags: Object.fromEntries(
          Object.entries(outputs).map(([port, bits]) => [port, BigInt(bits)]),
        ),
        left: Object.fromEntries(
          this.externals.map(({ name, origin, width }) => [origin, regroup(left[name], width, 8)]),
        ),
      })),
      contents: (name) =>
        this.holders.has(name) ? simulation.contents(this.holders.get(name)!) : undefined,
    });
    return simulation;
  }

  private inputsOf(operands: bigint[]): Record<string, string> {
    const { parameters } = functionNamed(this.design.functions!, this.design.functions!.top);
    return Object.fromEntries(parameters.map(({ id }, at) => [`arg_${id}`, `${operands[at]}`]));
  }

  private describe(simulation: CallSimulation): Verification {
    const held = [...this.contents].filter(([name]) => this.holders.has(name));
    const { externals } = this;
    const written = externals.filter(({ ports }) => ports.some(({ write }) => write));
    return {
      stimuli: this.reference.stimuli,
      calls: this.reference.calls.map(({ operands, result, output, given, left }, at) => ({
        inputs: this.inputsOf(operands),
        result: `${result}`,
        output,
        cycles: simulation.calls[at].cycles,
        ...(simulation.calls[at].outputs && { outputs: simulation.calls[at].outputs }),
        ...(externals.length > 0 && { given: wordsOf(given, externals) }),
        ...(written.length > 0 && { left: wordsOf(left, written) }),
      })),
      finalContents: Object.fromEntries(
        held.map(([name, words]) => [this.holders.get(name)!, words.map(String)]),
      ),
      simulators: ['built-in'],
    };
  }

  private compare(subject: string, observed: Observed): void {
    const difference = findDifference(
      this.hardware.top,
      this.reference.calls,
      this.contents,
      observed,
    );
    if (difference) this.fail(`${subject} differs from the source: ${difference}`);
  }

  /** The Verilog is kept for debugging; a failed run's files go under `failed/`. */
  private fail(message: string, notes: Problem[] = []): never {
    const { specification } = this.design;
    this.context.writeFile(`${fileStem(this.hardware)}.v`, printVerilog(this.hardware));
    const causes = this.faults.map((fault) => ({
      ...fault,
      message: `a likely cause: ${fault.message}`,
    }));
    throw new CheckError(message, functionNamed(specification!, specification!.top).location, [
      ...notes,
      ...causes,
    ]);
  }
}

function wordsOf(images: Images, rams: Ram[]): Record<string, string[]> {
  return Object.fromEntries(
    rams.map(({ name, origin, width }) => [name, regroup(images[origin!], 8, width).map(String)]),
  );
}

/** What the run would take if no iterations overlapped. */
function mostCycles(
  profile: NonNullable<Verification['profile']>,
  { schedules }: Synthesis,
): number {
  return Object.entries(profile)
    .flatMap(([func, counts]) =>
      Object.entries(counts).map(([label, count]) => count * schedules[func][label].length),
    )
    .reduce((sum, cycles) => sum + cycles, 0);
}
