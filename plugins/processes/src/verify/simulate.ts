/** Simulation alone, without hardware. */
import { CheckError, type Context, type Design } from '@cosyra/core';
import {
  elaborateProcesses,
  ProcessInterpreter,
  VcdRecorder,
  type PortTrace,
  type Probe,
} from '@cosyra/ir';
import { fileStem } from '@cosyra/verilog';
import { interpret, stimuliFor, type StimulusOptions } from './interpret';
import { printColumns, printTemplate } from './vectors';

export function simulateProcesses({ processes }: Design, context: Context<StimulusOptions>): void {
  const system = elaborateProcesses(processes!);
  context.writeFile('template.csv', printTemplate(system));
  const interpreter = new ProcessInterpreter(system);
  const recorder = new VcdRecorder({ allProbes: () => probesOf(interpreter) }, system.name);
  const { rows } = interpret(interpreter, stimuliFor(system, context), context, {
    sample: (clock) => recorder.sample(clock),
    finish(trace) {
      context.writeFile('trace.txt', printChanges(trace));
      context.writeFile(`${fileStem({ top: system.name, modules: [] })}.vcd`, recorder.text());
    },
    deadlock({ message, location, notes }) {
      throw new CheckError(message, location, notes);
    },
  });
  context.metric('simulatedCycles', rows.length);
}

/** The ports, the nets, and under each process its variables. */
function probesOf(interpreter: ProcessInterpreter): Probe[] {
  const { inputs, outputs, nets, machines } = interpreter.system;
  const probe = ({ name, width }: { name: string; width: number }, machine?: string): Probe => ({
    path: machine === undefined ? [] : [machine],
    name:
      machine !== undefined && name.startsWith(`${machine}_`)
        ? name.slice(machine.length + 1)
        : name,
    width,
    read: () => interpreter.valueOf(name)!,
  });
  return [
    ...[...new Set([...inputs, ...outputs, ...nets])].map((net) => probe(net)),
    ...machines.flatMap(({ name, variables }) =>
      variables.filter(({ depth }) => depth === undefined).map((variable) => probe(variable, name)),
    ),
  ];
}

/** A row for each cycle in which a port changes. A dot stands for the value above it. */
function printChanges({ inputs, outputs, rows }: PortTrace): string {
  const changes = rows.flatMap((row, cycle) => {
    const cells = row.map((value, at) => (value === rows[cycle - 1]?.[at] ? '.' : value));
    return cells.some((cell) => cell !== '.') ? [[`${cycle}`, ...cells]] : [];
  });
  return printColumns([['cycle', ...inputs, ...outputs], ...changes]);
}
