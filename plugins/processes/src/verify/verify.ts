/** Runs the interpreter and the hardware on the same inputs, and compares every output in every cycle. */
import { CheckError, type Context, type Design } from '@cosyra/core';
import {
  elaborateProcesses,
  moduleNamed,
  ProcessInterpreter,
  RtlSimulator,
  VcdRecorder,
} from '@cosyra/ir';
import type { Hardware, ProcessSystem, PortTrace, Verification } from '@cosyra/ir';
import {
  fileStem,
  printVerilog,
  runExternalSimulator,
  type ExternalSimulator,
} from '@cosyra/verilog';
import { keepToEnvironment } from './environment';
import { interpret, stimuliFor, type StimulusOptions } from './interpret';

export interface TraceOptions extends StimulusOptions {
  simulators: ExternalSimulator[];
  vcd: boolean;
}

/** Clock cycles after which a cycle of the design is taken never to end. */
const LONGEST_STEP = 1_000_000;

export async function verifyTrace(
  { processes, hardware, control }: Design,
  context: Context<TraceOptions>,
): Promise<Verification> {
  const system = elaborateProcesses(processes!);
  const { vectors: path, simulators } = context.options;
  const vectors = stimuliFor(system, context);
  const trace = interpret(
    new ProcessInterpreter(system),
    control ? keepToEnvironment(vectors, system, control, context) : vectors,
    context,
  );
  const stem = fileStem(hardware!);
  try {
    trace.cycles = simulate(hardware!, system, trace, context);
    const verification: Verification = {
      stimuli: path === undefined ? 'seed' : 'vectors',
      calls: [],
      finalContents: {},
      simulators: ['built-in'],
      trace,
    };
    for (const simulator of new Set(simulators)) {
      const [first, ...others] = await runExternalSimulator(simulator, hardware!, verification);
      if (first) throw new CheckError(first.message, system.location, others);
      verification.simulators.push(simulator);
    }
    return verification;
  } catch (error) {
    // A failed run's files go under `failed/`, for debugging.
    context.writeFile(`${stem}.v`, printVerilog(hardware!));
    throw error;
  }
}

/** Returns the clock cycles. While a cycle is stretched the inputs are spoilt, since the hardware must have taken them. */
function simulate(
  hardware: Hardware,
  system: ProcessSystem,
  trace: PortTrace,
  context: Context<TraceOptions>,
): number {
  const simulator = new RtlSimulator(hardware, { portsOnly: !context.options.vcd });
  const recorder = context.options.vcd ? new VcdRecorder(simulator, hardware.top) : undefined;
  const { stepPort } = moduleNamed(hardware, hardware.top);
  const drive = (row: string[], mask: bigint): void =>
    trace.inputs.forEach((name, at) => simulator.set(name, BigInt(row[at]) ^ mask));
  const edge = (): void => {
    recorder?.sample(0);
    simulator.step();
    recorder?.sample(1);
  };
  try {
    trace.rows.forEach((row, cycle) => {
      drive(row, 0n);
      trace.outputs.forEach((name, at) => {
        const [found, expected] = [`${simulator.get(name)}`, row[trace.inputs.length + at]];
        if (found !== expected)
          throw new CheckError(
            `the hardware differs from the source: in cycle ${cycle}, ${name} is ${found}, not ${expected}`,
            system.outputs[at].location,
          );
      });
      edge();
      for (let waited = 0; stepPort !== undefined && simulator.get(stepPort) === 0n; waited++) {
        if (waited === LONGEST_STEP)
          throw new CheckError(`the hardware does not end cycle ${cycle}`, system.location);
        drive(row, -1n);
        edge();
      }
    });
  } finally {
    if (recorder) context.writeFile(`${fileStem(hardware)}.vcd`, recorder.text());
  }
  return simulator.cycle;
}
