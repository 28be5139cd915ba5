/** Writes start times as an implementation: one for each process, or a schedule table. */
import type { Implementation, TableColumn } from '@cosyra/ir';
import {
  instanceFields,
  taskEntry,
  transferEntry,
  type SchedulingProblem,
} from '@cosyra/timetable';
import type { Activation } from './dispatch';
import type { Process } from './graph';

type Start = Omit<Activation, 'column'> & { column?: number };

export function writeSchedule(
  problem: SchedulingProblem,
  processes: Process[],
  starts: Start[],
): Implementation {
  const implementation: Implementation = { tasks: [] };
  for (const { process, start, column } of starts) {
    const { kind, subject, time, resource, isSerial } = processes[process];
    const [end, link] = [start + time, resource - problem.processors.length];
    const filed = column === undefined ? {} : { column };
    if (kind === 'task') {
      implementation.tasks.push({ ...taskEntry(problem, subject, resource, start, end), ...filed });
    } else if (kind === 'transfer' && isSerial) {
      (implementation.transfers ??= []).push({
        ...transferEntry(problem, { edge: subject, link, start, end }),
        ...filed,
      });
    } else if (kind === 'broadcast') {
      const names = { fork: problem.tasks[subject].name, link: problem.links[link].name };
      (implementation.broadcasts ??= []).push({
        ...instanceFields(problem, subject),
        ...names,
        start,
        end,
        ...filed,
      });
    }
  }
  return implementation;
}

export function writeTable(
  problem: SchedulingProblem,
  processes: Process[],
  activations: Activation[],
): Implementation {
  const { outcomes } = problem.conditions;
  const forks = [...outcomes.keys()];
  const cells = new Map<string, Activation[]>();
  for (const activation of activations) {
    const key = `${activation.process}@${activation.start}`;
    if (!cells.get(key)?.push(activation)) cells.set(key, [activation]);
  }
  const columns: TableColumn[] = [];
  const numbers = new Map<string, number>();
  const starts = [...cells.values()].flatMap((alike) =>
    mergeColumns(
      alike.map(({ column }) => forks.map((fork) => column.get(fork) ?? ANY)),
      [...outcomes.values()],
    ).map((column) => {
      if (!numbers.has(column.join())) {
        const when = forks.flatMap((fork, at) =>
          column[at] === ANY
            ? []
            : {
                ...instanceFields(problem, fork),
                fork: problem.tasks[fork].name,
                outcome: outcomes.get(fork)![column[at]],
              },
        );
        numbers.set(column.join(), columns.push({ when }) - 1);
      }
      return {
        process: alike[0].process,
        start: alike[0].start,
        column: numbers.get(column.join()),
      };
    }),
  );
  return {
    columns,
    ...writeSchedule(
      problem,
      processes,
      starts.sort((a, b) => a.process - b.process),
    ),
  };
}

const ANY = -1;

/** Columns that differ in one fork alone, and have all its outcomes, become one without it. */
function mergeColumns(columns: number[][], outcomes: string[][]): number[][] {
  const merged = new Map(columns.map((column) => [column.join(), column]));
  for (let size = Infinity; merged.size < size;) {
    size = merged.size;
    for (let fork = outcomes.length - 1; fork >= 0; fork--) {
      for (const column of merged.values()) {
        if (column[fork] !== 0) continue;
        const siblings = outcomes[fork].map((_, outcome) => column.with(fork, outcome).join());
        if (!siblings.every((key) => merged.has(key))) continue;
        for (const key of siblings) merged.delete(key);
        merged.set(column.with(fork, ANY).join(), column.with(fork, ANY));
      }
    }
  }
  return [...merged.values()];
}
