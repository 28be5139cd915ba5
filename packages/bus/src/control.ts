/** Puts a module of the `call` protocol behind AXI4-Lite: its handshake, its arguments and its external memories. */
import { indexWidth, type Module, type Ram } from '@cosyra/ir';
import { axiLiteSlave } from './axi-lite-slave';
import { portLine, quote, resize, Shell } from './shell';

/** The byte addresses of the registers that every design has. */
export const CONTROL_REGISTERS = { control: 0, status: 4, interruptEnable: 8 } as const;
export const CONTROL_BITS = { start: 1, acknowledge: 2 } as const;
export const STATUS_BITS = { busy: 1, done: 2, overflow: 4 } as const;

const FIRST_FREE_WORD = 4;

/** The result, an argument, or an array. A value's words come low first. */
export interface Field {
  name: string;
  address: number;
  width: number;
  /** For an array: the bytes from one element to the next. */
  stride?: number;
}

export interface Controlled {
  /** The wrapper, and the slave within it. */
  modules: Module[];
  fields: Field[];
}

export function wrapWithAxiLite(inner: Module, name: string): Controlled {
  return new ControlWrapper(inner).build(name);
}

class ControlWrapper {
  private readonly shell: Shell;
  private readonly fields: Field[] = [];
  /** The bits that number the words of the address space. */
  private readonly bits: number;
  /** Each register's word and value, and whether it may be written during a call. */
  private readonly words: { number: number; value: string; locked: string }[] = [];
  private readonly windows: { isHit: string; value: string }[] = [];

  constructor(private readonly inner: Module) {
    this.shell = new Shell(inner);
    let next = FIRST_FREE_WORD;
    for (const { name, width } of [...this.shell.results, ...this.shell.arguments]) {
      if (name === 'overflow') continue;
      this.fields.push({ name, address: 4 * next, width });
      next += Math.ceil(width / 32);
    }
    for (const { name, width, addressWidth } of inner.externalMemories ?? []) {
      const parts = 2 ** Math.ceil(Math.log2(Math.ceil(width / 32)));
      const size = parts * 2 ** addressWidth;
      const first = Math.ceil(next / size) * size;
      this.fields.push({ name, address: 4 * first, width, stride: 4 * parts });
      next = first + size;
    }
    this.bits = indexWidth(next);
  }

  build(name: string): Controlled {
    const { shell, fields } = this;
    const slave = axiLiteSlave(`${name}_slave`, this.bits + 2);
    this.connect(slave);
    this.addHandshake();
    for (const field of fields) {
      const ram = this.inner.externalMemories?.find((memory) => memory.name === field.name);
      if (ram) this.addWindow(field, ram);
      else this.addRegister(field);
    }
    this.decode();
    return { modules: [shell.finish(name, `${this.inner.name} behind AXI4-Lite`), slave], fields };
  }

  private connect(slave: Module): void {
    const connections = slave.ports.map((port) => {
      const { name, direction, width } = port;
      if (direction === 'input') {
        if (name.startsWith('s_axi_')) this.shell.lines.push(portLine(port));
        return `input ${name} = ${name.startsWith('s_axi_') ? name : `bus_${name}`}`;
      }
      if (name.startsWith('s_axi_'))
        this.shell.lines.push(portLine(port), `wire ${name}: i${width} = bus_${name}`);
      return `output ${name} -> bus_${name}: i${width}`;
    });
    this.shell.lines.push(`instance slave: ${quote(slave.name)} { ${connections.join('\n')} }`);
  }

  private isWritten(number: number): string {
    return `and(bus_write, eq(bus_word, ${number}:i${this.bits}))`;
  }

  private addHandshake(): void {
    const { shell } = this;
    const { control, status, interruptEnable } = CONTROL_REGISTERS;
    const overflow = shell.results.some(({ name }) => name === 'overflow') ? 'overflow' : '0:i1';
    shell.latchResults();
    shell.drive('start', 'starting');
    shell.lines.push(`output interrupt: i1   wire interrupt: i1 = and(finished, interrupts)
      register starting: i1 = 0   register running: i1 = 0   register was_running: i1 = 0
      register finished: i1 = 0   register interrupts: i1 = 0`);
    shell.clocked.push(`starting <= 0:i1   was_running <= running
      if ${this.isWritten(control / 4)} {
        if ne(slice i2 from 0(bus_write_data), 0:i2) { finished <= 0:i1 }
        if slice i1 from 0(bus_write_data) { starting <= 1:i1  running <= 1:i1 }
      }
      if ${this.isWritten(interruptEnable / 4)} { interrupts <= slice i1 from 0(bus_write_data) }
      if core_done { running <= 0:i1  finished <= 1:i1 }`);
    this.words.push(
      { number: control / 4, value: '0:i32', locked: 'running' },
      {
        number: status / 4,
        value: `zext i32(concat(${overflow}, finished, running))`,
        locked: '1:i1',
      },
      { number: interruptEnable / 4, value: 'zext i32(interrupts)', locked: '0:i1' },
    );
  }

  private addRegister({ name, address, width }: Field): void {
    const { shell } = this;
    const parts: string[] = [];
    for (let low = 0; low < width; low += 32) {
      const [number, size] = [address / 4 + low / 32, Math.min(32, width - low)];
      const part =
        name === 'result' ? `slice i${size} from ${low}(result)` : quote(`${name}_from${low}`);
      this.words.push({
        number,
        value: resize(part, size, 32),
        locked: name === 'result' ? '1:i1' : 'running',
      });
      if (name === 'result') continue;
      shell.lines.push(`register ${part}: i${size} = 0`);
      shell.clocked.push(
        `if ${this.isWritten(number)} { ${part} <= ${resize('bus_write_data', 32, size)} }`,
      );
      parts.unshift(part);
    }
    if (parts.length > 0)
      shell.drive(name, parts.length > 1 ? `concat(${parts.join(', ')})` : parts[0]);
  }

  /** A write to part of a wide element keeps the rest, which the slave has just had read. */
  private addWindow({ name, address, width, stride }: Field, ram: Ram): void {
    const [isHit, old, fresh] = ['hit', 'old', 'new'].map((role) => quote(`${name}_${role}`));
    const low = Math.log2(stride! / 4);
    const [high, full] = [low + ram.addressWidth, 8 * stride!];
    const shift = low > 0 ? `concat(slice i${low} from 0(bus_word), 0:i5)` : '0:i1';
    const placed = (value: string): string => `shl(${resize(value, 32, full)}, ${shift})`;
    const word = this.shell.hold(ram, {
      address: `slice i${ram.addressWidth} from ${low}(bus_word)`,
      write: { enable: `and(bus_write, ${isHit})`, data: resize(fresh, full, width) },
      reads: true,
    });
    const upper = this.bits - high;
    const merged = `or(and(${old}, not(${placed('4294967295:i32')})), ${placed('bus_write_data')})`;
    this.shell.lines.push(
      `wire ${isHit}: i1 = eq(slice i${upper} from ${high}(bus_word), ${address / 4 / 2 ** high}:i${upper})`,
      `wire ${old}: i${full} = ${resize(word, width, full)}`,
      `wire ${fresh}: i${full} = ${low > 0 ? merged : 'bus_write_data'}`,
    );
    this.windows.push({ isHit, value: low > 0 ? `slice i32 from 0(lshr(${old}, ${shift}))` : old });
  }

  private decode(): void {
    const { words, windows, bits } = this;
    const choose = (pick: (word: (typeof words)[number]) => string, otherwise: string): string =>
      `choice bus_word { ${words.map((word) => `[${word.number}:i${bits}] => ${pick(word)},`).join(' ')} else => ${otherwise} }`;
    const inWindow = windows.reduce((rest, { isHit }) => `or(${isHit}, ${rest})`, '0:i1');
    const ofWindow = windows.reduce(
      (rest, { isHit, value }) => `select(${isHit}, ${value}, ${rest})`,
      '0:i32',
    );
    this.shell.lines.push(
      `wire window_word: i32 = ${ofWindow}`,
      `wire window_closed: i1 = or(not(${inWindow}), or(running, was_running))`,
      `wire bus_read_data: i32 = ${choose(({ value }) => value, 'window_word')}`,
      `wire bus_refuse: i1 = ${choose(({ locked }) => `and(bus_is_write, ${locked})`, 'window_closed')}`,
    );
  }
}
