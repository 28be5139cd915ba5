/** What a study is asked to do, by flags or by an experiment file. */
import type { Location, Setting, SourceFile } from '@cosyra/core';
import type { Analysis } from '../results/results';

/** Changes to a flow, as `cosyra run` takes them. */
export interface Changes {
  flow?: string | SourceFile;
  set?: Setting[];
  use?: Record<string, string>;
  skip?: string[];
  location?: Location;
}

/** One value of a varied name. Without `changes`, the name says what the value means. */
export interface Choice {
  /** As it was written. */
  label: string;
  value?: unknown;
  changes?: Changes;
  location?: Location;
}

export interface Varied {
  name: string;
  choices: Choice[];
  location?: Location;
}

export interface InputEntry {
  /** One file, folder or table; or the files of one instance; or none, for a generated one. */
  paths: string[];
  name?: string;
  set?: Setting[];
  location?: Location;
}

export interface Experiment extends Changes, Partial<Analysis> {
  flow: string | SourceFile;
  name?: string;
  description?: string;
  inputs: InputEntry[];
  vary: Varied[];
  plugins: string[];
  bestKnown: string[];
  seed?: number;
  seeds?: number;
  timeLimit?: number;
  memoryLimit?: number;
  jobs?: number;
  queue?: string;
  output?: string;
  /** Where a file wrote each of its keys. */
  locations?: Record<string, Location>;
}

/** Later changes override earlier ones. */
export function combine(
  ...layers: Changes[]
): Required<Omit<Changes, 'location' | 'flow'>> & Changes {
  let { flow, set = [], use = {}, skip = [] }: Changes = {};
  for (const layer of layers) {
    const own = layer.set ?? [];
    flow = layer.flow ?? flow;
    set = [...set.filter(({ name }) => !own.some((each) => each.name === name)), ...own];
    use = { ...use, ...layer.use };
    skip = [...new Set([...skip, ...(layer.skip ?? [])])];
  }
  return { flow, set, use, skip };
}

export function textOf(value: unknown): string {
  return typeof value === 'string' ? value : JSON.stringify(value);
}
