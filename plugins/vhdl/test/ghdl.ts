/** Runs an entity `dut` with the inputs `clk`, `rst`, `a` and `b` and the output `y`, under GHDL and as processes. */
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createRandom } from '@cosyra/core';
import { elaborateProcesses, ProcessInterpreter } from '@cosyra/ir';

export const IEEE = 'library ieee; use ieee.std_logic_1164.all;';

export const entity = (width, packages = 'use ieee.numeric_std.all;') => `${IEEE} ${packages}
  entity dut is port (clk, rst : in std_logic; a, b : in std_logic_vector(7 downto 0);
    y : out std_logic_vector(${width - 1} downto 0)); end;`;

const CORNERS = [0, 1, 127, 128, 255];

/** It starts in reset. */
export function stimuli(count) {
  const random = createRandom(7);
  const byte = () =>
    random.fraction() < 0.3 ? CORNERS[random.integer(0, 4)] : random.integer(0, 255);
  return Array.from({ length: count }, (_, at) => ({
    rst: Number(at === 0 || random.fraction() < 0.03),
    a: byte(),
    b: byte(),
  }));
}

/** Each row lasts 10 ns. `y` is read after 4, and then the clock rises. */
export function underGhdl(text, width, rows) {
  const [, configuration] = /configuration (\w+) of dut/.exec(text) ?? [];
  const unit = configuration ? `configuration work.${configuration}` : 'entity work.dut';
  const bits = (value) => `"${value.toString(2).padStart(8, '0')}"`;
  const bench = `${IEEE} use std.textio.all; entity bench is end; architecture run of bench is
    signal clk, rst : std_logic := '0'; signal a, b : std_logic_vector(7 downto 0) := x"00";
    signal y : std_logic_vector(${width - 1} downto 0);
    begin u : ${unit} port map (clk, rst, a, b, y);
    process
      procedure row(r : std_logic; p, q : std_logic_vector) is begin
        rst <= r; a <= p; b <= q; wait for 4 ns; write(output, to_string(y) & LF);
        clk <= '1'; wait for 3 ns; clk <= '0'; wait for 3 ns;
      end;
    begin ${rows.map(({ rst, a, b }) => `row('${rst}', ${bits(a)}, ${bits(b)});`).join('\n')} std.env.stop; end process; end;`;
  return ghdl(`${text}\n${bench}`).filter((line) => /^[01UX]+$/.test(line));
}

/** The lines that the entity `bench` prints. */
export function ghdl(text, standard = '08') {
  const cwd = mkdtempSync(join(tmpdir(), 'cosyra-ghdl-'));
  try {
    writeFileSync(join(cwd, 'all.vhd'), text);
    const compile = ['-c', `--std=${standard}`, '-frelaxed', '-fsynopsys', '-fexplicit', 'all.vhd'];
    const words = [...compile, '-r', 'bench', '--ieee-asserts=disable'];
    return execFileSync('ghdl', words, { cwd, encoding: 'latin1', stdio: 'pipe' }).split('\n');
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

/** Gives a function that applies inputs by name and gives the outputs: of that cycle or, if it is timed by events, once it has settled. */
export function stepper(processes) {
  const system = elaborateProcesses(processes);
  const interpreter = new ProcessInterpreter(system);
  const named = (values) =>
    Object.fromEntries(system.outputs.map(({ name }, at) => [name, values[at]]));
  const settle = (inputs) => {
    for (let cycle = 0; cycle < 10_000; cycle++) {
      const outputs = named(interpreter.settle(inputs));
      if (outputs.settled) return outputs;
      interpreter.step(inputs);
    }
    throw new Error('It does not settle.');
  };
  return (given) => {
    const inputs = system.inputs.map(({ name }) => BigInt(given[name] ?? 0));
    if (!system.outputs.some(({ name }) => name === 'settled'))
      return named(interpreter.step(inputs));
    settle(inputs);
    interpreter.step(inputs);
    return settle(inputs);
  };
}

export function asProcesses(processes, width, rows) {
  const step = stepper(processes);
  return rows.map((row) => {
    const { y, settled } = step(row);
    if (settled) [1, 0].forEach((clk) => step({ ...row, clk }));
    return y.toString(2).padStart(width, '0');
  });
}
