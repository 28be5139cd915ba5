/**
 * The format of Tobita and Kasahara's Standard Task Graph Set: the number of tasks, then a row
 * `number time count predecessors...` for each, and for a dummy entry and a dummy exit.
 */
import { InputError, type SourceFile } from '@cosyra/core';
import type { Application, Location, Task, TaskEdge } from '@cosyra/ir';
import { graphReader, nameAfter, readAmount } from './graph-reader';

interface Field {
  text: string;
  location: Location;
}

export const stgReader = graphReader({
  name: 'stg',
  summary: 'Reads a task graph of the Standard Task Graph Set.',
  extensions: ['.stg'],
  recognises: ({ text }) => /^\s*\d+[ \t]*\n\s*0[ \t]+0[ \t]+0[ \t]*\n/.test(text),
  parse: parseStg,
});

export function parseStg(file: SourceFile): Application {
  const rows = splitRows(file);
  const header = rows.next().value;
  if (header?.length !== 1) {
    const location = header?.[0].location ?? { file: file.path, line: 1 };
    throw new InputError('an STG file begins with the number of tasks, alone on a line', location);
  }
  const count = readWhole(header[0], 'the number of tasks');
  const promise = `${count} tasks and 2 dummies`;

  const tasks: Task[] = [];
  const edges: TaskEdge[] = [];
  for (const row of rows) {
    readWhole(row[0], "a task's number");
    if (tasks.length === count + 2) {
      const message = `this row is one too many for ${promise}; mend the number on the first line`;
      throw new InputError(message, row[0].location);
    }
    tasks.push(readRow(row, edges));
  }
  if (tasks.length < count + 2) {
    throw new InputError(
      `the file ends after ${tasks.length} rows, but promises ${promise}; is it cut off?`,
      tasks.at(-1)?.location ?? header[0].location,
    );
  }
  respell(tasks, edges);
  return { graphs: [{ name: nameAfter(file), tasks, edges, location: header[0].location }] };
}

function* splitRows({ path, text }: SourceFile): Generator<Field[], undefined> {
  for (const [index, line] of text.split('\n').entries()) {
    const fields = Array.from(line.split('#', 1)[0].matchAll(/\S+/g), (match) => ({
      text: match[0],
      location: { file: path, line: index + 1, column: match.index + 1 },
    }));
    if (fields.length > 0) yield fields;
  }
}

function readRow([id, time, count, ...predecessors]: Field[], edges: TaskEdge[]): Task {
  const { text: name, location } = id;
  if (!count) {
    const message = `task ${name} needs a time and a number of predecessors; is the row cut off?`;
    throw new InputError(message, location);
  }
  const task = { name, time: readAmount(time.text, `the time of task ${name}`, time.location) };
  if (readWhole(count, 'the number of predecessors') !== predecessors.length) {
    throw new InputError(
      `task ${name} promises ${count.text} predecessors, but its row lists ${predecessors.length}`,
      count.location,
    );
  }
  for (const predecessor of predecessors) {
    readWhole(predecessor, 'a predecessor');
    edges.push({ from: predecessor.text, to: name, location: predecessor.location });
  }
  return { ...task, location };
}

function readWhole({ text, location }: Field, subject: string): number {
  if (/^\d{1,15}$/.test(text)) return Number(text);
  throw new InputError(`${subject} must be a whole number, not '${text}'`, location);
}

/** `7` and `007` are one task, which keeps the spelling of its first row. */
function respell(tasks: Task[], edges: TaskEdge[]): void {
  const spellings = new Map(tasks.toReversed().map(({ name }) => [Number(name), name]));
  for (const task of tasks) task.name = spellings.get(Number(task.name))!;
  for (const edge of edges) edge.from = spellings.get(Number(edge.from)) ?? edge.from;
}
