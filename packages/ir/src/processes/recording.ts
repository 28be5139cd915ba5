/**
 * Holds processes to a run of others that take different numbers of cycles. The surroundings are
 * played back at the pace of whoever reads them: each process gets the values that it read before, in
 * order, and must change what it shows in the same order. A design that settles gets its inputs, and
 * must have its outputs, each time that it has.
 */
import type { Design } from '../design';
import type { Problem } from '../diagnostics';
import { ProcessInterpreter } from './interpreter';
import { stepsWithin, type MachineStep, type Net, type ProcessSystem } from './system';
import { namesIn } from './terms';

const STIMULI = 'stimuli';

/** A row has a value for each input, and lasts a cycle. */
export function keepStimuli({ annotations }: Design, rows: string[][]): void {
  annotations[STIMULI] = rows.map((row) => row.join());
}

export function keptStimuli({ annotations }: Design): bigint[][] {
  return (annotations[STIMULI] as string[]).map((row) => (row ? row.split(',').map(BigInt) : []));
}

export interface Recording {
  /** What was read and what was shown, in order, by the place where it happened. */
  streams: Map<string, bigint[]>;
  cycles: number;
  /** The cycles after the last of those events. */
  tail: number;
}

export interface RunWatcher {
  observer?: ProcessInterpreter['observer'];
  onChange?: ProcessInterpreter['onChange'];
  endCycle?(): void;
}

export function recordRun(
  system: ProcessSystem,
  rows: bigint[][],
  watcher: RunWatcher = {},
): Recording {
  const streams = new Map<string, bigint[]>();
  let tail = 0;
  const note = (key: string, value: bigint): bigint => {
    if (!streams.has(key)) streams.set(key, []);
    streams.get(key)!.push(value);
    tail = 0;
    return value;
  };
  const step = tapped(system, watcher, { take: note, show: note });
  for (const row of rows) {
    tail++;
    step(row);
  }
  return { streams, cycles: rows.length, tail };
}

/** Gives the first difference, if there is one. */
export function replayRun(
  system: ProcessSystem,
  { streams, tail }: Recording,
  mostCycles: number,
  watcher: RunWatcher = {},
): Problem | undefined {
  const places = new Map<string, number>();
  const isOpen = (key: string): boolean => (places.get(key) ?? 0) < streams.get(key)!.length;
  let open = streams.size;
  let difference: Problem | undefined;
  const next = (key: string): bigint | undefined => {
    if (!streams.has(key) || !isOpen(key)) return undefined;
    const at = places.get(key) ?? 0;
    places.set(key, at + 1);
    if (!isOpen(key)) open--;
    return streams.get(key)![at];
  };
  const step = tapped(system, watcher, {
    take: (key, _, isHandshake) =>
      next(key) ?? (isHandshake ? 0n : (streams.get(key)?.at(-1) ?? 0n)),
    show(key, value, { name, location }) {
      const expected = next(key) ?? value;
      if (expected !== value)
        difference ??= { message: `${name} becomes ${value}, not ${expected}`, location };
    },
  });
  const zeros = system.inputs.map(() => 0n);
  for (let cycle = 0; open > 0 && !difference; cycle++) {
    if (cycle >= mostCycles) {
      const [port] = [...streams.keys()].find(isOpen)!.split(' ');
      return { message: `it stops short of what the original does on ${port}` };
    }
    step(zeros);
  }
  for (let cycle = 0; cycle < tail && !difference; cycle++) step(zeros);
  return difference;
}

/** For each net, the inputs and variables that it follows. */
export function sourcesOfNets({ inputs, nets }: ProcessSystem): Map<string, Set<string>> {
  const sources = new Map(inputs.map(({ name }) => [name, new Set([name])]));
  for (const { name, value } of nets)
    sources.set(
      name,
      new Set(namesIn(value!).flatMap((read) => [...(sources.get(read) ?? [read])])),
    );
  return sources;
}

/** A step and all within it. The body that several calls share comes once. */
export function stepsIn(root: MachineStep): MachineStep[] {
  const found = new Set<MachineStep>();
  const visit = (step: MachineStep): void => {
    if (found.has(step)) return;
    found.add(step);
    stepsWithin(step).forEach(visit);
  };
  visit(root);
  return [...found];
}

/** The nets, variables and arrays that a step reads itself. */
export function namesReadBy(step: MachineStep): string[] {
  if (step.kind === 'choose') return namesIn(step.selector);
  if (step.kind !== 'set') return [];
  return [...namesIn(step.value), ...(step.place.index ? namesIn(step.place.index) : [])];
}

interface Taps {
  take(key: string, value: bigint, isHandshake?: boolean): bigint;
  show(key: string, value: bigint, output: Net): unknown;
}

/** Gives the function that runs a cycle. */
function tapped(system: ProcessSystem, watcher: RunWatcher, taps: Taps): (row: bigint[]) => void {
  const interpreter = new ProcessInterpreter(system);
  Object.assign(interpreter, { observer: watcher.observer, onChange: watcher.onChange });
  const step = (system.settled === undefined ? tapMachines : tapPorts)(interpreter, taps);
  return (row) => {
    step(row);
    watcher.endCycle?.();
  };
}

function tapPorts(interpreter: ProcessInterpreter, taps: Taps): (row: bigint[]) => unknown {
  const { inputs, outputs, settled } = interpreter.system;
  return (row) => {
    // While it is not settled, the design looks at no input.
    const values = interpreter.settle(row);
    if (!interpreter.valueOf(settled!)) return interpreter.step(row);
    outputs.forEach((output, at) => taps.show(output.name, values[at], output));
    return interpreter.step(inputs.map(({ name }, at) => taps.take(name, row[at])));
  };
}

/** Keys count the readers and drivers of a port, since a rewrite may rename them. */
function tapMachines(interpreter: ProcessInterpreter, taps: Taps): (row: bigint[]) => unknown {
  const { system, onChange } = interpreter;
  const sources = sourcesOfNets(system);
  const inputs = new Map(system.inputs.map((input) => [input.name, input]));
  const readers = new Map<string, number>();
  const taken = system.machines.map(({ body }) => {
    const outside = [...new Set(stepsIn(body).flatMap(namesReadBy))].filter((name) =>
      [...(sources.get(name) ?? [])].some((source) => inputs.has(source)),
    );
    for (const name of outside) readers.set(name, (readers.get(name) ?? 0) + 1);
    return new Map(outside.map((name) => [name, `${name} read ${readers.get(name)}`]));
  });
  const shown = new Map(
    system.outputs.flatMap((output) =>
      [...sources.get(output.name)!].map(
        (source, at) => [source, { key: `${output.name} shown ${at}`, output }] as const,
      ),
    ),
  );
  interpreter.onRead = (name, value, machine) => {
    const key = taken[machine].get(name);
    return key === undefined ? value : taps.take(key, value, inputs.get(name)?.isHandshake);
  };
  interpreter.onChange = (step, machine) => {
    const { name } = step.place;
    const place = shown.get(name);
    if (place) taps.show(place.key, interpreter.valueOf(name)!, place.output);
    onChange?.(step, machine);
  };
  return (row) => interpreter.step(row);
}
