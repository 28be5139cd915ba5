/** The graphs of a TGFF file, as yet without times and volumes. */
import { InputError, type Location } from '@cosyra/core';
import type { Task, TaskEdge, TaskGraph } from '@cosyra/ir';
import { readAmount, type Warn } from '../graph-reader';
import { noteOn, readNumber, type Block, type Line } from './parser';

/** The pairs of keyword and value that follow a statement's name. */
class Pairs {
  private readonly values = new Map<string, string>();
  readonly name: string;
  readonly location: Location;

  constructor(private readonly line: Line) {
    const { words, location } = line;
    [this.name, this.location] = [words[1], location];
    if (words.length % 2 === 1) {
      throw new InputError(
        `${words[0]} takes a name and then pairs such as 'TYPE 3', but a word is missing`,
        location,
      );
    }
    for (let at = 2; at < words.length; at += 2) {
      const key = words[at].toLowerCase();
      if (this.values.has(key))
        throw new InputError(`${words[at]} is given twice; remove one`, location);
      this.values.set(key, words[at + 1]);
    }
  }

  take(key: string): string | undefined {
    const value = this.values.get(key);
    this.values.delete(key);
    return value;
  }

  demand(key: string): string {
    const value = this.take(key);
    if (value !== undefined) return value;
    throw new InputError(
      `${this.line.words[0]} ${this.name} needs ${key.toUpperCase()} and a value`,
      this.location,
    );
  }

  /** Takes those that are present, as fields of the same names. */
  texts(...keys: string[]): Record<string, string> {
    return Object.fromEntries(
      keys.filter((key) => this.values.has(key)).map((key) => [key, this.take(key)!]),
    );
  }

  /** What every task and arc has: its type and its location, and whatever was not taken. */
  rest(): Pick<Task, 'type' | 'attributes' | 'location'> {
    const { location, values } = this;
    const type = String(readNumber(this.demand('type'), location));
    if (values.size === 0) return { type, location };
    return {
      type,
      attributes: Object.fromEntries(
        [...values].map(([key, word]) => [key, readNumber(word, location)]),
      ),
      location,
    };
  }
}

export function readGraph(block: Block, warn: Warn): TaskGraph {
  const graph: TaskGraph = {
    name: noteOn(block, 'name') || block.id,
    tasks: [],
    edges: [],
    location: block.head.location,
  };
  const deadlines: ['deadline' | 'softDeadline', Pairs][] = [];
  for (const line of block.lines) {
    const { words, location } = line;
    const keyword = words[0].toLowerCase();
    if (keyword === 'task') graph.tasks.push(readTask(new Pairs(line)));
    else if (keyword === 'arc') graph.edges.push(readArc(new Pairs(line)));
    else if (keyword === 'hard_deadline') deadlines.push(['deadline', new Pairs(line)]);
    else if (keyword === 'soft_deadline') deadlines.push(['softDeadline', new Pairs(line)]);
    else if (keyword === 'period' || keyword === 'release' || keyword === 'deadline') {
      graph[keyword] = readAmount(words.slice(1).join(' '), `the ${keyword}`, location);
      if (graph.period === 0) throw new InputError('a period must be above 0', location);
    } else if (keyword !== 'aperiodic') {
      throw new InputError(
        `a graph has no statement '${words[0]}'; choose from PERIOD, TASK, ARC, HARD_DEADLINE, SOFT_DEADLINE`,
        location,
      );
    }
  }
  resolvePositions(graph, warn);
  const findTask = taskFinder(graph, warn);
  for (const [field, pairs] of deadlines) {
    const task = findTask(pairs.demand('on'), pairs.location);
    task[field] = Math.min(
      task[field] ?? Infinity,
      readAmount(pairs.demand('at'), 'the deadline', pairs.location),
    );
  }
  return graph;
}

function readTask(pairs: Pairs): Task {
  const { release, join, outcomes } = pairs.texts('release', 'join', 'outcomes');
  return {
    name: pairs.name,
    ...(release && { release: readAmount(release, 'the release', pairs.location) }),
    ...(join && { join: readNumber(join, pairs.location) !== 0 }),
    ...(outcomes && { outcomes: outcomes.split(',') }),
    ...pairs.texts('processor'),
    ...pairs.rest(),
  };
}

function readArc(pairs: Pairs): TaskEdge {
  return {
    from: pairs.demand('from'),
    to: pairs.demand('to'),
    name: pairs.name,
    ...pairs.texts('when', 'link'),
    ...pairs.rest(),
  };
}

/** Some versions of TGFF number tasks across all graphs, but an arc's ends within their own. */
function resolvePositions({ tasks, edges }: TaskGraph, warn: Warn): void {
  const names = new Set(tasks.map(({ name }) => name));
  const stray = edges.find(({ from, to }) => !names.has(from) || !names.has(to));
  if (!stray) return;
  const byPosition = new Map(tasks.map(({ name }, at) => [name.replace(/_\d+$/, `_${at}`), name]));
  if (!edges.every(({ from, to }) => byPosition.has(from) && byPosition.has(to))) return;
  const name = names.has(stray.from) ? stray.to : stray.from;
  warn(
    `there is no task '${name}', so the arcs of this graph are taken to count its tasks from 0; this one means '${byPosition.get(name)}'`,
    stray.location,
  );
  for (const edge of edges)
    [edge.from, edge.to] = [byPosition.get(edge.from)!, byPosition.get(edge.to)!];
}

/** Some versions of TGFF leave the graph's number out of a deadline's task: `t_5` for `t0_5`. */
function taskFinder({ tasks }: TaskGraph, warn: Warn): (name: string, location: Location) => Task {
  const named = new Map(tasks.map((task) => [task.name, task]));
  let hasWarned = false;
  return (name, location) => {
    if (named.has(name)) return named.get(name)!;
    const meant = tasks.filter((task) => task.name.replace(/\d+_/, '_') === name);
    if (meant.length !== 1)
      throw new InputError(
        `the deadline is on '${name}', but its graph has no such task`,
        location,
      );
    if (!hasWarned)
      warn(
        `there is no task '${name}', so this deadline is put on '${meant[0].name}', and others like it alike`,
        location,
      );
    hasWarned = true;
    return meant[0];
  };
}
