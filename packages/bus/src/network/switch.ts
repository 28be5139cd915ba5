/**
 * A wormhole switch without virtual channels. Each input has a queue, a packet holds its output from
 * head to tail, and inputs take turns. A flit crosses it in one cycle.
 */
import type { Module } from '@cosyra/ir';
import { moduleFromText } from '../shell';
import { all, any, bit, instanceOf, output, vector } from './text';

/** A packet's first flit has the number of a tile above this many bits of an address in it. */
export const ADDRESS_BITS = 26;
export const TILE_BITS = 32 - ADDRESS_BITS;

/** What a link carries forwards, with the widths. `ready` goes the other way. */
export const LINK_SIGNALS = [
  ['valid', 1],
  ['tail', 1],
  ['data', 32],
] as const;

const QUEUE_BITS = 2;
export const QUEUE_FLITS = 2 ** QUEUE_BITS;

export interface SwitchOutput {
  name: string;
  /** The inputs that can lead to it, and the tiles that lie behind it. */
  from: string[];
  tiles: number[];
}

export function tileOf(header: string): string {
  return `slice i${TILE_BITS} from ${ADDRESS_BITS}(${header})`;
}

export function flitQueue(name: string): Module {
  const places = [...Array(QUEUE_FLITS).keys()];
  const place = (counter: string): string => `slice i${QUEUE_BITS} from 0(${counter})`;
  const front = (stem: string): string =>
    `choice ${place('taken')} { ${places
      .slice(1)
      .map((at) => `[${at}:i${QUEUE_BITS}] => ${stem}${at},`)
      .join(' ')} else => ${stem}0 }`;
  const type = `i${QUEUE_BITS + 1}`;
  const module = moduleFromText(
    name,
    `input push: i1   input push_tail: i1   input push_data: i32   input pop: i1
    register given: ${type} = 0   register taken: ${type} = 0
    ${places.map((at) => `register data${at}: i32 = 0   register tail${at}: i1 = 0`).join('\n')}
    ${output('ready', 1, `ne(sub(given, taken), ${QUEUE_FLITS}:${type})`)}
    ${output('valid', 1, 'ne(given, taken)')}
    ${output('tail', 1, front('tail'))}
    ${output('data', 32, front('data'))}
    clocked {
      if and(push, ready) {
        given <= add(given, 1:${type})
        case ${place('given')} { ${places.map((at) => `[${at}:i${QUEUE_BITS}] { data${at} <= push_data  tail${at} <= push_tail }`).join('\n')} }
      }
      if pop { taken <= add(taken, 1:${type}) }
    }`,
  );
  return { ...module, comment: `a queue of ${QUEUE_FLITS} flits` };
}

/** The ports of the input `x` are `from_x_valid` and so on, and those of the output `y` begin with `to_y`. */
export function wormholeSwitch(name: string, outputs: SwitchOutput[], queue: Module): Module {
  const inputs = [...new Set(outputs.flatMap(({ from }) => from))];
  const idle = all(inputs.map((input) => `not(${input}_valid)`));
  const parts = [
    ...inputs.map((input) => inputSide(input, outputs, queue)),
    ...outputs.map(outputSide),
    output('idle', 1, idle),
  ];
  return moduleFromText(name, parts.join('\n'));
}

function inputSide(input: string, outputs: SwitchOutput[], queue: Module): string {
  const drivers: Record<string, string> = {
    ...{
      push: `from_${input}_valid`,
      push_tail: `from_${input}_tail`,
      push_data: `from_${input}_data`,
    },
    pop: `${input}_leaves`,
  };
  const leaves = outputs
    .filter(({ from }) => from.includes(input))
    .map(({ name, from }) => `and(${name}_moves, ${bit(`${name}_grant`, from.indexOf(input))})`);
  return `${LINK_SIGNALS.map(([signal, width]) => `input from_${input}_${signal}: i${width}`).join('   ')}
    ${instanceOf(queue, input, (port) => drivers[port])}
    ${output(`from_${input}_ready`, 1, `${input}_ready`)}
    wire ${input}_leaves: i1 = ${any(leaves)}
    register ${input}_within: i1 = 0 note "its next flit is no head"
    clocked { if ${input}_leaves { ${input}_within <= not(${input}_tail) } }`;
}

function outputSide({ name, from, tiles }: SwitchOutput): string {
  const type = `i${from.length}`;
  const labels = tiles.map((tile) => `${tile}:i${TILE_BITS}`).join(', ');
  const asks = (input: string): string =>
    all([
      `${input}_valid`,
      `not(${input}_within)`,
      `choice ${tileOf(`${input}_data`)} { [${labels}] => 1:i1, else => 0:i1 }`,
    ]);
  const granted = (signal: string): string =>
    from
      .slice(1)
      .reduce(
        (rest, input, at) => `select(${bit(`${name}_grant`, at + 1)}, ${input}_${signal}, ${rest})`,
        `${from[0]}_${signal}`,
      );
  const offered = `and(${name}_grant, ${vector(from.map((input) => `${input}_valid`))})`;
  return `input to_${name}_ready: i1
    register ${name}_held: i1 = 0   register ${name}_last: ${type} = 0 note "one bit for each input"
    wire ${name}_asking: ${type} = ${vector(from.map(asks))}
    wire ${name}_later: ${type} = and(${name}_asking, sub(0:${type}, add(${name}_last, ${name}_last)))
    wire ${name}_due: ${type} = select(eq(${name}_later, 0:${type}), ${name}_asking, ${name}_later)
    wire ${name}_grant: ${type} = select(${name}_held, ${name}_last, and(${name}_due, sub(0:${type}, ${name}_due)))
    ${output(`to_${name}_valid`, 1, `ne(${offered}, 0:${type})`)}
    ${output(`to_${name}_tail`, 1, granted('tail'))}
    ${output(`to_${name}_data`, 32, granted('data'))}
    wire ${name}_moves: i1 = and(to_${name}_valid, to_${name}_ready)
    clocked { if ${name}_moves { ${name}_held <= not(to_${name}_tail)  ${name}_last <= ${name}_grant } }`;
}
