import { mkdirSync, mkdtempSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { definePlugin, formatMessage, InputError, RANDOM, runFlow } from '@cosyra/core';

export const tasksOf = (design) => design.application.graphs[0].tasks;

export const timesOf = (design) => tasksOf(design).map((task) => task.time);

export const options = (properties) => ({ type: 'object', properties });

export const pass = (name, run, rest = {}) => ({
  name,
  summary: `Test pass ${name}.`,
  run,
  ...rest,
});

const onTasks = (name, run, rest = {}) => pass(name, run, { needs: ['application'], ...rest });

/** A tiny compiler: its language is a list of task times. */
export const toy = definePlugin({
  name: 'toy',
  readers: [
    {
      name: 'times',
      summary: 'Reads a time from each line.',
      extensions: ['.times'],
      provides: ['application'],
      options: options({ offset: { type: 'integer', default: 0 } }),
      read(files, design, context) {
        const lines = files.flatMap(({ path, text }) =>
          text
            .trimEnd()
            .split('\n')
            .map((line, index) => ({ line, location: { file: path, line: index + 1 } })),
        );
        const tasks = lines.map(({ line, location }, index) => {
          const [time, name = `t${index}`] = line.split(' ');
          if (time === 'crash') throw new Error('the reader fell over');
          if (Number.isNaN(Number(time))) throw new InputError('expected a time', location);
          return { name, time: Number(time) + context.options.offset, location };
        });
        design.application = { graphs: [{ name: 'g', tasks, edges: [] }] };
      },
    },
  ],
  passes: [
    onTasks(
      'scale',
      (design, context) => {
        for (const task of tasksOf(design)) task.time *= context.options.by;
        context.count('scaled', tasksOf(design).length);
      },
      { options: options({ by: { type: 'integer', minimum: 1, default: 2 } }) },
    ),
    onTasks('halve', (design, context) => {
      for (const task of tasksOf(design).filter(({ time }) => time % 2 === 0)) {
        task.time /= 2;
        context.count('halved');
      }
    }),
    onTasks('shake', (design, context) => {
      for (const task of tasksOf(design)) task.time += context.service(RANDOM).integer(0, 1e6);
    }),
    onTasks('sort', (design) => void tasksOf(design).sort((one, other) => one.time - other.time), {
      provides: ['sorted'],
    }),
    onTasks('reverse', (design) => void tasksOf(design).reverse(), { invalidates: ['sorted'] }),
    pass('least', (design, context) => context.metric('least', timesOf(design)[0]), {
      needs: ['application', 'sorted'],
    }),
    pass('echo', (design, context) => void (design.annotations[context.step] = context.options), {
      options: options({
        text: { type: 'string' },
        list: { type: 'array', items: { type: 'string' } },
        file: { type: 'string', format: 'path' },
        mode: { enum: ['fast', 'exact'] },
        by: { type: 'integer' },
      }),
    }),
  ],
  emitters: [
    {
      name: 'write-times',
      summary: 'Writes the times.',
      needs: ['application'],
      options: options({ file: { type: 'string', default: 'result.times' } }),
      emit: (design, context) =>
        context.writeFile(context.options.file, `${timesOf(design).join('\n')}\n`),
    },
  ],
});

export const SAMPLE = { path: 'sample.times', text: '12\n3\n8\n' };

export const recipe = (text) => ({ path: 'flow.yaml', text });

export const steps = (...names) =>
  recipe(`steps:\n${['read', ...names].map((name) => `  - pass: ${name}\n`).join('')}`);

/** Runs a recipe with the toy plugin, and none of the built-in ones. */
export async function runToy(flow, { plugins = [], ...request } = {}) {
  const result = await runFlow({
    flow: typeof flow === 'string' && flow.includes('\n') ? recipe(flow) : flow,
    inputs: [SAMPLE],
    catalogue: { plugins: [], flows: [] },
    plugins: [toy, ...plugins],
    ...request,
  });
  return { ...result, log: result.report.messages.map(formatMessage).join('\n') };
}

const folders = [];

afterAll(() => folders.forEach((folder) => rmSync(folder, { recursive: true })));

export function folderWith(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'cosyra-'));
  folders.push(folder);
  for (const [name, contents] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), contents);
  }
  return folder;
}

export const filesIn = (folder) =>
  readdirSync(folder, { recursive: true })
    .filter((name) => statSync(join(folder, name)).isFile())
    .sort();
