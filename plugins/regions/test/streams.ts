import { elaborateProcesses, ProcessInterpreter } from '@cosyra/ir';

/** Offers messages on the input channels as fast as they are taken, and gives those of the outputs. */
export function exchange(processes, offered, cycles = 3000) {
  const system = elaborateProcesses(processes);
  const interpreter = new ProcessInterpreter(system);
  const queues = structuredClone(offered);
  const names = system.outputs.map(({ name }) => name);
  const received = Object.fromEntries(
    names.filter((name) => names.includes(`${name}_valid`)).map((name) => [name, []]),
  );
  const valueOf = ({ name }) =>
    name.endsWith('_valid') ? queues[name.slice(0, -6)].length > 0 : (queues[name]?.[0] ?? 1);
  for (let cycle = 0; cycle < cycles; cycle++) {
    const values = interpreter.step(system.inputs.map((input) => BigInt(valueOf(input))));
    const output = (name) => Number(values[names.indexOf(name)]);
    for (const name in queues) if (output(`${name}_ready`)) queues[name].shift();
    for (const name in received) if (output(`${name}_valid`)) received[name].push(output(name));
  }
  return received;
}
