/** Runs the interpreter and the hardware on the same inputs, and compares every output in every cycle. */
import { CheckError, RANDOM, type Context, type Design } from '@cosyra/core';
import {
  elaborateProcesses,
  moduleNamed,
  ProcessInterpreter,
  randomStimuli,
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
import { BusKeeper } from './bus-keeper';
import { keepToEnvironment } from './environment';
import { printVectors, readVectors, type Vectors } from './vectors';

export interface TraceOptions {
  vectors?: string;
  cycles: number;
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
  const { vectors: path, cycles, simulators } = context.options;
  const vectors: Vectors =
    path === undefined
      ? {
          rows: randomStimuli(system.inputs, cycles, context.service(RANDOM)).map((inputs) => ({
            inputs,
            expected: [],
          })),
        }
      : readVectors(context.readFile(path), system, context);
  const trace = interpret(
    system,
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

function interpret(
  system: ProcessSystem,
  { rows, file }: Vectors,
  context: Context<TraceOptions>,
): PortTrace {
  const interpreter = new ProcessInterpreter(system);
  const keeper = new BusKeeper(system);
  const given: bigint[][] = [];
  const outputs = rows.map(({ inputs, released }, cycle) =>
    interpreter.step(
      (given[cycle] = released
        ? keeper.resolve(inputs, released, interpreter.settle(inputs))
        : inputs),
    ),
  );
  const trace: PortTrace = {
    inputs: system.inputs.map(({ name }) => name),
    outputs: system.outputs.map(({ name }) => name),
    rows: given.map((inputs, cycle) => [...inputs, ...outputs[cycle]].map(String)),
  };
  context.writeFile('trace.csv', printVectors(trace));
  const [breach, ...others] = interpreter.breaches.values();
  if (breach)
    throw new CheckError(
      `a timing constraint is broken: ${breach.message}`,
      breach.location,
      others,
    );
  rows.forEach(({ expected, line }, cycle) => {
    const at = expected.findIndex(
      (value, port) => value !== undefined && value !== outputs[cycle][port],
    );
    if (at >= 0)
      throw new CheckError(
        `in cycle ${cycle}, ${trace.outputs[at]} is ${outputs[cycle][at]}, not ${expected[at]}`,
        { file: file!, line },
      );
  });
  if (
    trace.outputs.length > 0 &&
    outputs.every((row) => row.every((value, at) => value === outputs[0][at]))
  ) {
    const places = interpreter
      .positions()
      .map(({ machine, location }) => `${machine} at line ${location?.line}`);
    context.warn(
      `no output changed in ${rows.length} cycles, so they show little; at the end, ${places.slice(0, 8).join(', ')}`,
      system.location,
    );
  }
  return trace;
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
