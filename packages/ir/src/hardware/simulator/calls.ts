/** Drives a module of the `call` protocol as its caller would. */
import { CheckError } from '../../diagnostics';
import type { Bits } from '../../operators';
import { attachMemories } from '../external';
import type { Hardware } from '../model';
import { moduleNamed } from '../walk';
import { RtlSimulator } from './simulator';
import { VcdRecorder } from './vcd';

export interface CallSimulationOptions {
  /** The most cycles that all the calls together may take. There is no limit by default. */
  cycleLimit?: number;
  /** Also records every signal, which is much slower. */
  vcd?: boolean;
}

export interface SimulatedCall {
  /** 0 if the module has no `result`. */
  result: Bits;
  output: string;
  /** Rising edges from the one that samples `start` up to the one that raises `done`, both counted. */
  cycles: number;
  /** The values, at `done`, of the output ports other than `result`, if there are any. */
  outputs?: Record<string, Bits>;
  /** The words that it left in the external memories, if there are any. */
  left?: Record<string, bigint[]>;
}

export interface CallSimulation {
  /** The calls that finished. */
  calls: SimulatedCall[];
  /** False if the cycle limit stopped a call. */
  finished: boolean;
  /** The words of a RAM or register of the top module, as the simulation left them. */
  contents(name: string): bigint[];
  vcd?: string;
}

/**
 * Resets the top module and calls it once for each set of inputs, with the words `given` in its
 * external memories. It throws a `CheckError` if the
 * module breaks the handshake, or if two ports of a RAM write one address at one edge.
 */
export function simulateCalls(
  hardware: Hardware,
  calls: readonly { inputs: Record<string, Bits>; given?: Record<string, Bits[]> }[],
  { cycleLimit = Infinity, vcd = false }: CallSimulationOptions = {},
): CallSimulation {
  const { externalMemories } = moduleNamed(hardware, hardware.top);
  const closed = attachMemories(hardware);
  const { name, ports, location } = moduleNamed(closed, closed.top);
  const flags = ports.filter((it) => it.direction === 'output' && !/^(done|result)$/.test(it.name));
  const hasResult = ports.some((port) => port.name === 'result');
  const simulator = new RtlSimulator(closed, { portsOnly: !vcd });
  const recorder = vcd ? new VcdRecorder(simulator, name) : undefined;
  const done = simulator.probe('done');
  const step = (): void => {
    recorder?.sample(0);
    simulator.step();
    recorder?.sample(1);
  };
  const expectIdle = (fault: string): void => {
    if (done.read() !== 0) throw new CheckError(`the module '${name}' ${fault}`, location);
  };

  expectIdle('raises done after reset, before it is started');
  const results: SimulatedCall[] = [];
  let remaining = cycleLimit;
  for (const { inputs, given = {} } of calls) {
    if (remaining < 1) break;
    for (const [memory, words] of Object.entries(given)) simulator.setContents(memory, words);
    for (const [port, value] of Object.entries(inputs)) simulator.set(port, BigInt(value));
    simulator.set('start', 1n);
    step();
    simulator.set('start', 0n);
    let cycles = 1;
    for (; done.read() === 0 && cycles < remaining; cycles++) step();
    if (done.read() === 0) break;
    remaining -= cycles;
    const result = hasResult ? String(simulator.get('result')) : '0';
    const outputs = flags.map((port) => [port.name, String(simulator.get(port.name))]);
    const left = externalMemories?.map((ram) => [ram.name, simulator.contents(ram.name)]);
    step();
    expectIdle(`holds done high for more than one cycle in call ${results.length + 1}`);
    results.push({
      result,
      output: simulator.takeOutput(),
      cycles,
      ...(outputs.length > 0 && { outputs: Object.fromEntries(outputs) }),
      ...(left && { left: Object.fromEntries(left) }),
    });
  }
  return {
    calls: results,
    finished: results.length === calls.length,
    contents: (memory) => simulator.contents(memory),
    ...(recorder && { vcd: recorder.text() }),
  };
}
