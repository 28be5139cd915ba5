/** What a run over whole frames writes beside its schedule. */
import type { Context } from '@cosyra/core';
import { tidyTime, type ScheduleEvaluation, type TaskGraph, type TaskRun } from '@cosyra/ir';
import { writeCsv } from '@cosyra/page';
import { sum } from '@cosyra/solvers';
import type { FrameTiling } from './frame';
import type { Stream } from './streams';

export function reportFrames(
  streams: Stream[],
  frames: FrameTiling[],
  { tasks, period }: ScheduleEvaluation,
  length: number,
  context: Context<unknown>,
): void {
  const rows = frames.flatMap(({ strips }, at) =>
    strips.map(({ start, kernelStart, kernelLength, repeats, end }, strip) => [
      streams[at].graph.name,
      strip + 1,
      ...[start, kernelStart, kernelLength].map((stages) => stages * length),
      repeats,
      end * length,
    ]),
  );
  const header = ['graph', 'strip', 'start', 'kernelStart', 'kernelLength', 'repeats', 'end'];
  context.writeFile('strips.csv', writeCsv(header, rows));
  const ends = frames.flatMap(({ strips }) => strips.map(({ end }) => end));
  context.metric('frameTime', tidyTime(length * ends.reduce((a, b) => Math.max(a, b))));

  const buffers = [...new Set(tasks.map(({ graph }) => graph))].flatMap((graph) => {
    const runs = tasks.filter((run) => run.graph === graph);
    return [...sizeResults(graph, runs, period!)].map(([subtask, blocks]) => ({
      graph: graph.name,
      subtask,
      blocks,
    }));
  });
  context.metric('bufferBlocks', sum(buffers.map(({ blocks }) => blocks)));
  context.writeFile(
    'buffers.csv',
    writeCsv(['graph', 'subtask', 'blocks'], buffers.map(Object.values)),
  );
}

/** For each subtask, the most results that are held at once: each from its start to the end of its last reader. */
function sizeResults({ edges }: TaskGraph, runs: TaskRun[], period: number): Map<string, number> {
  const runOf = new Map(runs.map((run) => [run.task.name, run]));
  const needed = new Map<string, number>();
  for (const { from, to } of edges)
    needed.set(from, Math.max(needed.get(from) ?? 0, runOf.get(to)!.end));
  const changes = new Map<string, [time: number, change: number][]>();
  for (const [name, end] of needed) {
    const subtask = name.slice(0, name.lastIndexOf('['));
    const { start } = runOf.get(name)!;
    const laps = Math.floor(end / period) - Math.floor(start / period);
    if (!changes.has(subtask)) changes.set(subtask, []);
    changes.get(subtask)!.push([-1, laps], [start % period, 1], [end % period, -1]);
  }
  return new Map(
    [...changes].map(([subtask, own]) => {
      let [held, most] = [0, 0];
      for (const [, change] of own.sort((a, b) => a[0] - b[0] || a[1] - b[1]))
        most = Math.max(most, (held += change));
      return [subtask, most];
    }),
  );
}
