import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { elaborateProcesses, ProcessInterpreter } from '@cosyra/ir';
import { FastRandom } from '@cosyra/solvers';
import { run } from '@cosyra/testkit';

export const example = (name) => join(__dirname, '../../../examples/picsil', `${name}.picsil`);

export const source = (text) => ({
  path: 'test.picsil',
  text: `picsil 1; design test; entity world;\n${text}`,
});

const folder = mkdtempSync(join(tmpdir(), 'cosyra-picsil-'));
afterAll(() => rmSync(folder, { recursive: true }));

export function saved(name, text) {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

/** A reactive test bench. Each actor is a generator that reads and sets `ports`, and yields to end a cycle. */
export async function bench(input, seed = 1) {
  const { design } = await run(['relative-schedule'], input);
  const interpreter = new ProcessInterpreter(elaborateProcesses(design.processes));
  const [inputs, outputs] = ['inputs', 'outputs'].map((side) =>
    interpreter.system[side].map(({ name }) => name),
  );
  const ports = Object.fromEntries([...inputs, ...outputs].map((name) => [name, 0]));
  const random = new FastRandom(seed);
  const history = [];
  const given = () => inputs.map((name) => BigInt(ports[name]));
  const take = (values) => values.forEach((value, at) => (ports[outputs[at]] = Number(value)));
  const self = {
    ports,
    history,
    interpreter,
    below: (count) => random.below(count),
    play(cycles, ...actors) {
      for (let cycle = 0; cycle < cycles; cycle++) {
        take(interpreter.settle(given()));
        for (const actor of actors) actor.next();
        take(interpreter.step(given()));
        history.push({ ...ports });
      }
      return self;
    },
    /** The values of a port, without repeats. */
    changes: (name) =>
      history.map((row) => row[name]).filter((value, at, all) => value !== all[at - 1]),
    *until(test) {
      while (!test()) yield;
    },
    *pause(most) {
      for (let count = self.below(most + 1); count > 0; count--) yield;
    },
    *send(name, values, gap = 0) {
      for (const value of values) {
        yield* self.pause(gap);
        Object.assign(ports, { [name]: value, [`${name}_valid`]: 1 });
        do yield;
        while (!history.at(-1)[`${name}_ready`]);
        ports[`${name}_valid`] = 0;
      }
    },
    *drain(name, gap = 0) {
      for (;;) yield (ports[`${name}_ready`] = Number(self.below(gap + 1) === 0));
    },
    messages: (name) =>
      history.filter((row) => row[`${name}_valid`] && row[`${name}_ready`]).map((row) => row[name]),
    /** The four phases of ready and accept. */
    *offer(stem, values, data = 'data') {
      for (const value of values) {
        Object.assign(ports, { [`${stem}_${data}`]: value, [`${stem}_ready`]: 1 });
        yield* self.until(() => ports[`${stem}_accept`]);
        ports[`${stem}_ready`] = 0;
        yield* self.until(() => !ports[`${stem}_accept`]);
      }
    },
    /** Builds the hardware, and holds it to all that has been played. */
    compile(set = {}) {
      const rows = [Object.keys(ports), ...history.map(Object.values)];
      const vectors = saved('played.csv', rows.map((row) => row.join()).join('\n'));
      return run('hdl-to-verilog', input, { set: { vectors, ...set } });
    },
  };
  return self;
}
