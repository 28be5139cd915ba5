/** What a voltage level means for a task's time and energy. Levels are counted from 0, the fastest. */
import type { LevelCost, Task, TaskCost } from '../application/model';
import type { ProcessorType } from './model';

export function levelCount({ levels }: ProcessorType): number {
  return levels?.length || 1;
}

/** Against the first level. */
export function scaleOf(
  { levels }: ProcessorType,
  level: number,
): { speed: number; energy: number } {
  if (level === 0) return { speed: 1, energy: 1 };
  const [first, own] = [levels![0], levels![level]];
  const voltage = own.voltage && own.voltage / first.voltage!;
  const frequency = own.frequency && own.frequency / first.frequency!;
  return { speed: frequency ?? voltage ?? 1, energy: (voltage ?? frequency ?? 1) ** 2 };
}

export function costOn({ costs }: Task, type: string): TaskCost | undefined {
  return costs && Object.hasOwn(costs, type) ? costs[type] : undefined;
}

/** What the task itself states for a level after the first. */
export function measuredCost(
  task: Task,
  type: ProcessorType,
  level: number,
): LevelCost | undefined {
  const table = level > 0 ? costOn(task, type.name)?.levels : undefined;
  return table && Object.hasOwn(table, type.levels![level].name)
    ? table[type.levels![level].name]
    : undefined;
}

/** `nominal` is the task's time at the first level. */
export function timeAtLevel(
  task: Task,
  type: ProcessorType,
  level: number,
  nominal: number,
): number {
  return measuredCost(task, type, level)?.time ?? nominal / scaleOf(type, level).speed;
}
