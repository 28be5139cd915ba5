/**
 * The tiles of a chip. Each has an inbox, into which packets write their words from the address in
 * their head on, and an outbox, whose first words it can have sent. A word of the outbox has a 33rd
 * bit, which ends a packet. Since an inbox never refuses a flit, the network cannot lock up.
 */
import { indexWidth, type Expression, type Module, type RamPort, type Signal } from '@cosyra/ir';
import { axiLiteSlave } from '../axi-lite-slave';
import { moduleFromText, portLine, quote, resize } from '../shell';
import { LINK_SIGNALS } from './switch';
import { any, instanceOf, output, pick } from './text';

const WINDOW_BITS = 22;

/** The most words in an inbox or an outbox. */
export const LARGEST_BOX = 2 ** WINDOW_BITS;

/** The byte addresses that a tile's processor sees. */
export const TILE_ADDRESSES = {
  /** Writing a count sends so many words. It reads as 1 until they have left. */
  send: 0,
  /** Any write lowers `interrupt`, which rises when a packet has arrived. */
  acknowledge: 4,
  inbox: 4 * LARGEST_BOX,
  outbox: 8 * LARGEST_BOX,
  /** The outbox again, for the word that ends a packet. */
  outboxLast: 12 * LARGEST_BOX,
} as const;

/** What a kernel returns: it must wait, it is to be called again, or it has worked and has so many more words to send. */
export const KERNEL_RESULTS = { waits: 0, again: 1, worked: 2 } as const;

/** In words. */
export interface Boxes {
  inbox: number;
  outbox: number;
}

/** A module of the `call` protocol. */
export interface Kernel {
  module: Module;
  /** The `origin` of the external memory for each box. */
  boxes: Record<keyof Boxes, string>;
  /** The value of each parameter. */
  settings: Record<string, number>;
}

const COUNT_BITS = WINDOW_BITS + 1;

export function networkInterface(name: string): Module {
  const [address, count] = [`i${WINDOW_BITS}`, `i${COUNT_BITS}`];
  const module = moduleFromText(
    name,
    `input in_valid: i1   input in_tail: i1   input in_data: i32   input out_ready: i1
    input send: i1   input count: ${count}
    output inbox_at: ${address}   register inbox_at: ${address} = 0
    output sending: i1   register sending: i1 = 0
    output out_valid: i1   register out_valid: i1 = 0
    register receiving: i1 = 0   register sent: ${address} = 0   register left: ${count} = 0
    wire moves: i1 = and(out_valid, out_ready)
    ${output('inbox_write', 1, 'and(in_valid, receiving)')}
    ${output('arrival', 1, 'and(in_valid, in_tail)')}
    ${output('outbox_at', WINDOW_BITS, `select(moves, add(sent, 1:${address}), sent)`)}
    clocked {
      if in_valid {
        receiving <= not(in_tail)
        inbox_at <= select(receiving, add(inbox_at, 1:${address}), slice ${address} from 0(in_data))
      }
      out_valid <= sending
      if send { sending <= 1:i1  left <= count  sent <= 0:${address} }
      if moves {
        sent <= outbox_at
        left <= sub(left, 1:${count})
        if eq(left, 1:${count}) { sending <= 0:i1  out_valid <= 0:i1 }
      }
    }`,
  );
  return { ...module, comment: 'moves packets into an inbox and out of an outbox' };
}

/** The tile must define `send`, `count`, and `outbox_word` as the word at `link_outbox_at`. */
function linkLines(link: Module): string {
  return `${LINK_SIGNALS.map(([signal, width]) => `input in_${signal}: i${width}`).join('   ')}   input out_ready: i1
    ${instanceOf(link, 'link', (port) => port)}
    ${output('out_valid', 1, 'link_out_valid')}
    ${output('out_tail', 1, 'slice i1 from 32(outbox_word)')}
    ${output('out_data', 32, 'slice i32 from 0(outbox_word)')}`;
}

function ram(
  name: string,
  width: number,
  words: number,
  ports: (fit: (address: string) => string) => string[],
): string {
  const bits = indexWidth(words);
  const lines = ports((address) => resize(address, WINDOW_BITS, bits));
  return `memory ${name}: i${width}[${2 ** bits}] { ${lines.map((line) => `port ${line}`).join('\n')} }`;
}

const inboxWriter = (fit: (address: string) => string): string =>
  `${fit('link_inbox_at')} write in_data if link_inbox_write`;

export function tileSlave(name: string): Module {
  return axiLiteSlave(name, WINDOW_BITS + 4);
}

/** The processor stands outside, and masters the `s_axi_` ports. */
export function processorTile(name: string, boxes: Boxes, link: Module, slave: Module): Module {
  const bus = slave.ports.filter((port) => port.name.startsWith('s_axi_'));
  const isIn = (address: number): string => `eq(window, ${address / 4 / LARGEST_BOX}:i2)`;
  const isWritten = (address: number): string =>
    `and(bus_write, eq(bus_word, ${address / 4}:i${WINDOW_BITS + 2}))`;
  const drivers: Record<string, string> = {
    read_data: `select(${isIn(TILE_ADDRESSES.inbox)}, inbox_word, zext i32(link_sending))`,
    refuse: `and(bus_is_write, or(${isIn(TILE_ADDRESSES.inbox)}, and(link_sending, ne(bus_word, ${TILE_ADDRESSES.acknowledge / 4}:i${WINDOW_BITS + 2}))))`,
  };
  const module = moduleFromText(
    name,
    `${bus.map((port) => (port.direction === 'input' ? portLine(port) : output(port.name, port.width, `bus_${port.name}`))).join('\n')}
    ${instanceOf(slave, 'bus', (port) => drivers[port] ?? port)}
    ${linkLines(link)}
    wire window: i2 = slice i2 from ${WINDOW_BITS}(bus_word)
    wire offset: i${WINDOW_BITS} = slice i${WINDOW_BITS} from 0(bus_word)
    wire count: i${COUNT_BITS} = slice i${COUNT_BITS} from 0(bus_write_data)
    wire send: i1 = and(${isWritten(TILE_ADDRESSES.send)}, ne(count, 0:i${COUNT_BITS}))
    ${ram('inbox', 32, boxes.inbox, (fit) => [inboxWriter(fit), `${fit('offset')} read inbox_word`])}
    ${ram('outbox', 33, boxes.outbox, (fit) => [
      `${fit('offset')} write concat(${isIn(TILE_ADDRESSES.outboxLast)}, bus_write_data) if and(bus_write, slice i1 from 1(window))`,
      `${fit('link_outbox_at')} read outbox_word`,
    ])}
    output interrupt: i1   register interrupt: i1 = 0
    ${output('idle', 1, 'not(link_sending)')}
    clocked {
      if ${isWritten(TILE_ADDRESSES.acknowledge)} { interrupt <= 0:i1 }
      if link_arrival { interrupt <= 1:i1 }
    }`,
  );
  return { ...module, comment: "a processor's side of the network" };
}

/** It calls its kernels in turn, and sleeps once all have had to wait since the last packet came. */
export function acceleratorTile(
  name: string,
  boxes: Boxes,
  link: Module,
  kernels: Kernel[],
): Module {
  const [turn, failures] = [indexWidth(kernels.length), indexWidth(kernels.length + 1)];
  const current = (signal: (at: number) => string): string =>
    pick('turn', turn, [...kernels.keys()].map(signal));
  const { waits, again, worked } = KERNEL_RESULTS;
  const next = `turn <= select(eq(turn, ${kernels.length - 1}:i${turn}), 0:i${turn}, add(turn, 1:i${turn}))`;
  const module = moduleFromText(
    name,
    `${linkLines(link)}
    constant START: i2 = 0   constant RUN: i2 = 1   constant SEND: i2 = 2   constant SLEEP: i2 = 3
    register phase: i2 = 0   register turn: i${turn} = 0   register failures: i${failures} = 0
    ${kernels.map((kernel, at) => kernelInstance(kernel, at, `and(eq(phase, #START), eq(turn, ${at}:i${turn}))`)).join('\n')}
    ${kernelBoxes(kernels, boxes, current)}
    wire done: i1 = ${any(kernels.map((_, at) => `kernel${at}_done`))}
    wire result: i32 = ${current((at) => `kernel${at}_result`)}
    wire count: i${COUNT_BITS} = slice i${COUNT_BITS} from 0(sub(result, ${worked}:i32))
    wire send: i1 = and(done, ult(${worked}:i32, result))
    ${output('idle', 1, 'eq(phase, #SLEEP)')}
    clocked {
      case phase {
        [#START] { phase <= #RUN }
        [#RUN] {
          if done {
            case result {
              [${waits}:i32] {
                ${next}
                failures <= add(failures, 1:i${failures})
                phase <= select(and(eq(failures, ${kernels.length}:i${failures}), not(link_arrival)), #SLEEP, #START)
              }
              [${again}:i32] { failures <= 0:i${failures}  phase <= #START }
              else { failures <= 0:i${failures}  phase <= #SEND }
            }
          }
        }
        [#SEND] { if not(link_sending) { ${next}  phase <= #START } }
        else { if link_arrival { phase <= #START } }
      }
      if link_arrival { failures <= 0:i${failures} }
    }`,
  );
  return { ...module, comment: `runs ${kernels.map(({ module }) => module.name).join(', ')}` };
}

function portsOf({ module, boxes }: Kernel, box: keyof Boxes): RamPort[] {
  return module.externalMemories?.find(({ origin }) => origin === boxes[box])?.ports ?? [];
}

function kernelInstance(kernel: Kernel, at: number, start: string): string {
  const { module, settings } = kernel;
  const drivers = new Map([
    ['start', start],
    ...portsOf(kernel, 'inbox').map(({ readData }, port): [string, string] => [
      readData!,
      `inbox_word${port}`,
    ]),
  ]);
  const widthOf = (name: string): number => module.ports.find((port) => port.name === name)!.width;
  return instanceOf(
    module,
    `kernel${at}`,
    (port) => drivers.get(port) ?? `${settings[port.slice('arg_'.length)]}:i${widthOf(port)}`,
  );
}

/** A box has as many ports as the most demanding kernel. The network reads the outbox through the first. */
function kernelBoxes(
  kernels: Kernel[],
  boxes: Boxes,
  current: (signal: (at: number) => string) => string,
): string {
  const shared = (box: keyof Boxes) =>
    Array.from(
      { length: Math.max(1, ...kernels.map((kernel) => portsOf(kernel, box).length)) },
      (_, port) => {
        const pin = (width: number, select: (port: RamPort) => Expression | undefined): string =>
          current((at) => {
            const own = portsOf(kernels[at], box)[port];
            const signal = own && (select(own) as Signal | undefined);
            return signal
              ? resize(quote(`kernel${at}_${signal.name}`), signal.width, width)
              : `0:i${width}`;
          });
        const address = pin(WINDOW_BITS, (own) => own.address);
        return {
          address,
          write: `write ${pin(33, (own) => own.write?.data)} if ${pin(1, (own) => own.write?.enable)}`,
        };
      },
    );
  const inbox = ram('inbox', 32, boxes.inbox, (fit) => [
    inboxWriter(fit),
    ...shared('inbox').map(({ address }, port) => `${fit(address)} read inbox_word${port}`),
  ]);
  const outbox = ram('outbox', 33, boxes.outbox, (fit) =>
    shared('outbox').map(({ address, write }, port) =>
      port > 0
        ? `${fit(address)} ${write}`
        : `${fit(`select(link_sending, link_outbox_at, ${address})`)} read outbox_word ${write}`,
    ),
  );
  return `${inbox}\n${outbox}`;
}
