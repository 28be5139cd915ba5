/** Runs the original processes, and notes what a mixed design of them must be given and must do. */
import { BUS_CYCLES, type Trial } from '@cosyra/firmware';
import { ProcessInterpreter, sumOf } from '@cosyra/ir';
import type { Design, PortStream, ProcessSystem } from '@cosyra/ir';

export interface Original {
  system: ProcessSystem;
  /** For each cycle, the values of the inputs and then of the outputs. */
  rows: bigint[][];
  /** The cycles in which each tag starts. */
  starts: Map<string, number[]>;
}

export function runOriginal(system: ProcessSystem, stimuli: bigint[][]): Original {
  const interpreter = new ProcessInterpreter(system);
  const starts = new Map<string, number[]>();
  interpreter.observer = (step) => {
    if (step.kind !== 'mark') return;
    if (!starts.has(step.tag)) starts.set(step.tag, []);
    starts.get(step.tag)!.push(interpreter.cycle);
  };
  return {
    system,
    starts,
    rows: stimuli.map((inputs) => [...inputs, ...interpreter.step(inputs)]),
  };
}

export function trialOf({ system, rows, starts }: Original, design: Design): Trial {
  const { boundary, dependence, scheme } = design.threads!;
  const places = new Map([...system.inputs, ...system.outputs].map(({ name }, at) => [name, at]));
  const columns = (row: bigint[], ports: string[]): bigint[] =>
    ports.map((port) => row[places.get(port)!]);
  const startsOf = (tag: number): number[] => starts.get(boundary!.tags[tag].name) ?? [];

  function valuesOf({ port, valid, ready, samples }: PortStream): Trial['streams'][0] {
    const at = (cycle: number, name = port): bigint => rows[cycle][places.get(name)!];
    const passes = (cycle: number): boolean =>
      valid
        ? at(cycle, valid) > 0n && at(cycle, ready) > 0n
        : cycle === 0 || at(cycle) !== at(cycle - 1);
    const cycles =
      samples?.flatMap(startsOf).sort((one, other) => one - other) ??
      [...rows.keys()].filter(passes);
    return cycles.map((cycle, number) => {
      let offered = cycle;
      while (valid && offered - 1 > (cycles[number - 1] ?? -1) && at(offered - 1, valid)) offered--;
      return { value: at(cycle), cycle: offered };
    });
  }

  // How often a tag starts can be promised only if that does not depend on timing.
  const isCounted = !dependence || scheme.coupling === 'lockstep';
  return {
    boundary: boundary!,
    rows: rows.map((row) => ({
      inputs: columns(row, boundary!.inputs),
      outputs: columns(row, boundary!.outputs),
    })),
    streams: boundary!.streams.map(valuesOf),
    starts: boundary!.tags.map((_, tag) => (isCounted ? startsOf(tag).length : 0)),
    limit: (rows.length + 10) * longestCycleOf(design),
  };
}

/** No cycle of the source takes longer than all the software's code twice over, a timer and a long division. */
function longestCycleOf({ software, threads }: Design): number {
  const [{ cycles, clock }] = software!.processors;
  const blocks = Object.values(cycles).flatMap((each) => Object.values(each));
  const code = (sumOf(blocks, Number) * clock) / software!.clock + BUS_CYCLES * blocks.length;
  const driven = threads!.rates.filter(({ means }) => means === 'an interrupt');
  return Math.ceil(
    2 * code + sumOf(driven, (rate) => rate.cycles) + 4 * threads!.estimates!.reaction + 500,
  );
}
