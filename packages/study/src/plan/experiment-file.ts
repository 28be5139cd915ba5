/** Experiments as YAML files, shipped or the user's own. */
import { readdirSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, parse, resolve } from 'node:path';
import { findHome, LOCAL_DISK, readSource, unknownName, YamlNode } from '@cosyra/core';
import type { Setting, SourceFile } from '@cosyra/core';
import { parseDocument, type Node } from 'yaml';
import { SEED_ROLES } from '../results/results';
import { textOf, type Changes, type Experiment, type InputEntry, type Varied } from './experiment';

const CHANGES = ['flow', 'set', 'use', 'skip'];
const KEYS = [
  ...['name', 'description', ...CHANGES, 'plugins', 'inputs', 'bestKnown', 'vary', 'seed', 'seeds'],
  ...['seedsAs', 'methods', 'metric', 'baseline', 'maximise', 'pareto'],
  ...['timeLimit', 'memoryLimit', 'jobs', 'queue', 'output'],
];

/** The paths of the shipped experiments, by name. */
export function shippedExperiments(): Map<string, string> {
  const folder = join(findHome(), 'experiments');
  const files = readdirSync(folder).filter((file) => file.endsWith('.yaml'));
  return new Map(files.sort().map((file) => [basename(file, '.yaml'), join(folder, file)]));
}

/** The experiment of that name or path, or nothing if the name is a flow's or a recipe's. */
export function findExperiment(name: string): Experiment | undefined {
  const isFile = /[./\\]/.test(name) && LOCAL_DISK.kindOf(name) === 'file';
  const path = isFile ? name : shippedExperiments().get(name);
  if (path === undefined) return undefined;
  const source = readSource(path);
  const keys = YamlNode.parse(source).mapping('an experiment or a recipe');
  const isExperiment = ['flow', 'vary'].some((key) => keys.has(key));
  return isExperiment ? new ExperimentReader(source).read() : undefined;
}

/** A list, of which a single item may stand alone. */
function itemsOf(node: YamlNode | undefined): YamlNode[] {
  if (!node || node.value === null) return [];
  return Array.isArray(node.value) ? node.list('this') : [node];
}

const isMapping = ({ value }: YamlNode): boolean =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

function positive(node: YamlNode | undefined, what: string): number | undefined {
  if (!node) return undefined;
  if (Number.isFinite(node.value) && (node.value as number) > 0) return node.value as number;
  throw node.error(`${what} must be a number above 0`);
}

class ExperimentReader {
  constructor(private readonly source: SourceFile) {}

  read(): Experiment {
    const root = YamlNode.parse(this.source);
    const fields = root.mapping('an experiment', KEYS);
    const text = (key: string) => fields.get(key)?.text(`"${key}"`);
    const texts = (key: string) => itemsOf(fields.get(key)).map((item) => item.text(`"${key}"`));
    const whole = (key: string, least: number) => fields.get(key)?.integer(`"${key}"`, least);
    const { flow, ...changes } = this.changes(fields, []);
    if (flow === undefined) throw root.error('an experiment needs "flow"');
    const seedsAs = SEED_ROLES.find((role) => role === text('seedsAs'));
    if (fields.has('seedsAs') && !seedsAs) {
      throw fields.get('seedsAs')?.error(unknownName('role', text('seedsAs') ?? '', SEED_ROLES));
    }
    const [output] = texts('output').map((path) => this.path(path));
    const [baseline] = itemsOf(fields.get('baseline')).map(({ value }) => String(value));
    return {
      ...changes,
      flow,
      location: fields.get('flow')?.location,
      locations: Object.fromEntries([...fields].map(([key, node]) => [key, node.location])),
      name: text('name') ?? parse(this.source.path).name,
      description: text('description')?.trim(),
      plugins: texts('plugins').map((plugin) => this.nameOrPath(plugin, resolve)),
      inputs: itemsOf(fields.get('inputs')).map((node) => this.input(node)),
      bestKnown: texts('bestKnown').map((path) => this.path(path)),
      vary: [...(fields.get('vary')?.mapping('"vary"') ?? [])].map((each) => this.varied(...each)),
      seed: whole('seed', 0),
      seeds: whole('seeds', 1),
      seedsAs,
      methods: fields.has('methods') ? texts('methods') : undefined,
      metric: text('metric'),
      baseline,
      maximise: texts('maximise'),
      pareto: fields.has('pareto') ? texts('pareto') : undefined,
      timeLimit: positive(fields.get('timeLimit'), '"timeLimit"'),
      memoryLimit: whole('memoryLimit', 1),
      jobs: whole('jobs', 1),
      queue: text('queue'),
      output,
    };
  }

  private path(written: string): string {
    return isAbsolute(written) ? written : join(dirname(this.source.path), written);
  }

  /** What names something beside the experiment is a path from there. */
  private nameOrPath(written: string, finish = (path: string) => path): string {
    const path = this.path(written);
    const isPath = /^\.\.?[/\\]/.test(written) || (/[./]/.test(written) && LOCAL_DISK.kindOf(path));
    return isPath ? finish(path) : written;
  }

  private value(value: unknown): unknown {
    if (Array.isArray(value)) return value.map((item) => this.value(item));
    return typeof value === 'string' ? this.nameOrPath(value) : value;
  }

  private settings(node: YamlNode | undefined): Setting[] {
    const entries = [...(node?.mapping('"set"') ?? [])];
    return entries.map(([name, { value }]) => ({ name, value: this.value(value) }));
  }

  /** `keys` lead from the root to the mapping that holds `fields`. */
  private changes(fields: Map<string, YamlNode>, keys: string[]): Changes {
    const flow = fields.get('flow');
    const use = [...(fields.get('use')?.mapping('"use"') ?? [])];
    return {
      flow:
        flow &&
        (isMapping(flow)
          ? this.recipeAt([...keys, 'flow'], flow)
          : this.nameOrPath(flow.text('"flow"'))),
      set: this.settings(fields.get('set')),
      use: Object.fromEntries(use.map(([step, pass]) => [step, pass.text('a pass')])),
      skip: itemsOf(fields.get('skip')).map((step) => step.text('a step')),
    };
  }

  /** A recipe written in place. Blanks stand for what precedes it, so its errors are located. */
  private recipeAt(keys: string[], node: YamlNode): SourceFile {
    const { path, text } = this.source;
    const range = (parseDocument(text).getIn(keys, true) as Node | undefined)?.range;
    if (!range) throw node.error('write this recipe out, or give it a file of its own');
    const [start, end] = range;
    return { path, text: text.slice(0, start).replace(/[^\n]/g, ' ') + text.slice(start, end) };
  }

  private input(node: YamlNode): InputEntry {
    const { location } = node;
    if (!isMapping(node)) return { paths: [this.path(node.text('an input'))], location };
    const fields = node.mapping('an input', ['name', 'files', 'set']);
    const paths = itemsOf(fields.get('files')).map((file) => this.path(file.text('a file')));
    const name = fields.get('name')?.text('"name"');
    if (name === undefined && paths.length === 0) {
      throw node.error('an input needs "files" or, if it is generated, a "name"');
    }
    return { paths, name, set: this.settings(fields.get('set')), location };
  }

  private varied(name: string, node: YamlNode): Varied {
    const choices = isMapping(node)
      ? [...node.mapping(`"${name}"`)].map(([label, body]) => ({
          label,
          location: body.keyLocation,
          changes: this.changes(body.mapping(`"${label}"`, CHANGES), ['vary', name, label]),
        }))
      : itemsOf(node).map(({ value, location }) => ({
          label: textOf(value),
          value: this.value(value),
          location,
        }));
    return { name, choices, location: node.keyLocation };
  }
}
