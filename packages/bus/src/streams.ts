/**
 * Fills and empties a module's external memories through AXI4-Stream. A call takes in whole frames,
 * runs, and then sends whole frames, so the module may use the words in any order.
 */
import type { Module, Ram } from '@cosyra/ir';
import { portLine, quote, resize, Shell, type SideDoor } from './shell';

export interface Stream {
  /** An external memory. It has an input if the module reads it, and an output if the module writes it. */
  ram: Ram;
  /** The most words in a frame. */
  depth: number;
  /** The input port that gives the words in a frame, read as unsigned. */
  length?: string;
}

/** The common start of the names of a stream's ports, for each way that it goes. */
export function streamPorts({ name, ports }: Ram): { input?: string; output?: string } {
  return {
    ...(ports.some(({ readData }) => readData) && { input: `s_axis_${name}` }),
    ...(ports.some(({ write }) => write) && { output: `m_axis_${name}` }),
  };
}

/** The wrapper follows the `call` protocol too. */
export function wrapWithStreams(inner: Module, name: string, streams: Stream[]): Module {
  const shell = new Shell(inner);
  shell.latchResults();
  shell.drive('start', 'starting');
  const active = streams.flatMap((stream) => addStream(shell, stream));
  shell.lines.push(
    'input start: i1   output done: i1',
    ...shell.results.map(portLine),
    `constant IDLE: i3 = 0   constant RECEIVE: i3 = 1   constant RUN: i3 = 2
    constant FETCH: i3 = 3   constant SEND: i3 = 4
    register phase: i3 = 0   register starting: i1 = 0   register done: i1 = 0
    wire running: i1 = eq(phase, #RUN)
    wire moving: i1 = ${active.reduce((rest, flag) => `or(${flag}, ${rest})`, '0:i1')}`,
  );
  shell.clocked.push(`starting <= 0:i1   done <= 0:i1
    case phase {
      [#IDLE] { if start { phase <= #RECEIVE } }
      [#RECEIVE] { if not(moving) { starting <= 1:i1  phase <= #RUN } }
      [#RUN] { if core_done { phase <= #FETCH } }
      [#FETCH] { phase <= #SEND }
      else { if not(moving) { done <= 1:i1  phase <= #IDLE } }
    }`);
  return { ...shell.finish(name, `${inner.name} with AXI4-Stream ports`), protocol: 'call' };
}

/** Returns the registers that are high while one of its frames is under way. */
function addStream(shell: Shell, { ram, depth, length }: Stream): string[] {
  const { input, output } = streamPorts(ram);
  const bits = ram.addressWidth + 1;
  const [count, next, size, isLast, beat] = ['count', 'next', 'size', 'last', 'beat'].map((role) =>
    quote(`${ram.name}_${role}`),
  );
  const pinsOf = (stem: string): string[] =>
    ['tvalid', 'tready', 'tlast', 'tdata'].map((pin) => quote(`${stem}_${pin}`));
  const beats = [input, output].flatMap((stem) =>
    stem ? `and(${pinsOf(stem).slice(0, 2).join(', ')})` : [],
  );
  const lengthWidth = shell.arguments.find(({ name }) => name === length)?.width ?? 0;
  const wide = Math.max(bits, lengthWidth);
  const asked = length && resize(quote(length), lengthWidth, wide);
  shell.lines.push(`register ${count}: i${bits} = 0
    wire ${size}: i${bits} = ${asked ? `select(ult(${asked}, ${depth}:i${wide}), ${resize(quote(length), lengthWidth, bits)}, ${depth}:i${bits})` : `${depth}:i${bits}`}
    wire ${next}: i${bits} = add(${count}, 1:i${bits})
    wire ${isLast}: i1 = eq(${next}, ${size})
    wire ${beat}: i1 = ${beats.reduce((left, right) => `or(${left}, ${right})`)}`);
  shell.clocked.push(
    `if ${beat} { ${count} <= ${next} }  if or(running, eq(phase, #IDLE)) { ${count} <= 0:i${bits} }`,
  );
  const door: SideDoor = { address: count, reads: output !== undefined };
  const active: string[] = [];
  if (input) {
    const [valid, ready, last, data] = pinsOf(input);
    shell.lines.push(
      `input ${valid}: i1  output ${ready}: i1  input ${last}: i1  input ${data}: i${ram.width}  register ${ready}: i1 = 0`,
    );
    shell.clocked.push(`if and(${beat}, or(${last}, ${isLast})) { ${ready} <= 0:i1 }
      if and(start, eq(phase, #IDLE)) { ${ready} <= ne(${size}, 0:i${bits}) }`);
    door.write = { enable: `and(${valid}, ${ready})`, data };
    active.push(ready);
  }
  // The RAM is a cycle late, so it is asked for the next word as this one leaves.
  if (output) door.address = `select(${beats.at(-1)}, ${next}, ${count})`;
  const word = shell.hold(ram, { ...door, address: resize(door.address, bits, ram.addressWidth) });
  if (output) {
    const [valid, ready, last, data] = pinsOf(output);
    shell.lines
      .push(`output ${valid}: i1  input ${ready}: i1  output ${last}: i1  output ${data}: i${ram.width}
      register ${valid}: i1 = 0   wire ${last}: i1 = ${isLast}   wire ${data}: i${ram.width} = ${word}`);
    shell.clocked.push(`if and(${beat}, ${isLast}) { ${valid} <= 0:i1 }
      if eq(phase, #FETCH) { ${valid} <= ne(${size}, 0:i${bits}) }`);
    active.push(valid);
  }
  return active;
}
