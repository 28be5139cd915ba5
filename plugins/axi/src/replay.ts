/** Repeats verified calls through the wrapper's ports in the built-in simulator, with random back-pressure. */
import {
  CONTROL_BITS,
  CONTROL_REGISTERS,
  STATUS_BITS,
  streamPorts,
  type Field,
  type Stream,
} from '@cosyra/bus';
import { CheckError, type Random } from '@cosyra/core';
import { attachMemories, moduleNamed, RtlSimulator } from '@cosyra/ir';
import type { Bits, ExpectedCall, Hardware, Module } from '@cosyra/ir';

/** No transfer takes more cycles than this, short of a fault. */
const PATIENCE = 100;

interface Frame {
  port: string;
  words: Bits[];
  moved: number;
}

export class Replay {
  private readonly simulator: RtlSimulator;
  private readonly wrapper: Module;
  private incoming: Frame[] = [];
  private outgoing: Frame[] = [];
  private cyclesLeft = 0;

  /** There are `fields` if the wrapper is controlled through AXI4-Lite. */
  constructor(
    hardware: Hardware,
    private readonly streams: Stream[],
    private readonly fields: Field[] | undefined,
    private readonly random: Random,
  ) {
    this.wrapper = moduleNamed(hardware, hardware.top);
    this.simulator = new RtlSimulator(attachMemories(hardware));
  }

  /** It throws a `CheckError` at the first difference. */
  repeat(call: ExpectedCall): void {
    const { given = {}, left = {}, cycles = 0 } = call;
    this.cyclesLeft = 2 * cycles + PATIENCE * (100 + 4 * Object.values(given).flat().length);
    this.prepareStreams(call);
    const isStream = (name: string): boolean => this.streams.some(({ ram }) => ram.name === name);
    const [before, after] = [given, left].map((all) =>
      Object.entries(all).filter(([name]) => !isStream(name)),
    );
    if (this.fields) this.callByBus(call, before, after);
    else this.callByPins(call, before, after);
    for (const { port, words, moved } of [...this.incoming, ...this.outgoing])
      this.expect(`the number of words on ${port}`, moved, words.length);
    this.expect('the output', this.simulator.takeOutput(), call.output);
  }

  /** Words beyond a frame, and those that a call leaves alone in an output, are put straight into the buffer. */
  private prepareStreams({ inputs, given = {}, left = {} }: ExpectedCall): void {
    [this.incoming, this.outgoing] = [[], []];
    for (const { ram, depth, length } of this.streams) {
      const { input, output } = streamPorts(ram);
      const size = length ? Math.min(depth, Number(inputs[length])) : depth;
      const unsent = given[ram.name].map((word, at) => (input && at < size ? '0' : word));
      this.simulator.setContents(this.fields ? `core.${ram.name}` : ram.name, unsent);
      if (input)
        this.incoming.push({ port: input, words: given[ram.name].slice(0, size), moved: 0 });
      if (output)
        this.outgoing.push({ port: output, words: left[ram.name].slice(0, size), moved: 0 });
    }
  }

  private callByPins(
    call: ExpectedCall,
    before: [string, Bits[]][],
    after: [string, Bits[]][],
  ): void {
    const { simulator } = this;
    for (const [port, value] of Object.entries(call.inputs)) simulator.set(port, BigInt(value));
    for (const [name, words] of before) simulator.setContents(name, words);
    simulator.set('start', 1n);
    this.tick();
    simulator.set('start', 0n);
    while (!simulator.get('done')) this.tick();
    for (const [port, value] of Object.entries({ result: call.result, ...call.outputs }))
      this.expect(port, simulator.get(port), value);
    for (const [name, words] of after) {
      const found = simulator.contents(name);
      words.forEach((word, at) => this.expect(`${name}[${at}]`, found[at], word));
    }
    this.tick();
  }

  private callByBus(
    call: ExpectedCall,
    before: [string, Bits[]][],
    after: [string, Bits[]][],
  ): void {
    const eachPart = (
      name: string,
      words: Bits[],
      visit: (address: number, part: bigint) => void,
    ): void => {
      const { address, width, stride = 0 } = this.fields!.find((field) => field.name === name)!;
      words.forEach((word, at) => {
        for (let low = 0; low < width; low += 32)
          visit(address + at * stride + low / 8, BigInt.asUintN(32, BigInt(word) >> BigInt(low)));
      });
    };
    for (const [name, value] of Object.entries(call.inputs)) eachPart(name, [value], this.write);
    for (const [name, words] of before) eachPart(name, words, this.write);
    this.write(CONTROL_REGISTERS.control, BigInt(CONTROL_BITS.start));
    let status = 0;
    while (!(status & STATUS_BITS.done)) status = Number(this.read(CONTROL_REGISTERS.status));
    this.expect('overflow', +!!(status & STATUS_BITS.overflow), call.outputs?.overflow ?? 0);
    for (const [name, words] of [['result', [call.result]] as [string, Bits[]], ...after])
      eachPart(name, words, (address, part) =>
        this.expect(`${name} at ${address}`, this.read(address), part),
      );
  }

  private readonly write = (address: number, data: bigint): void => {
    this.send('aw', { addr: BigInt(address) });
    this.send('w', { data, strb: 15n });
    this.receive('b');
  };

  private read(address: number): bigint {
    this.send('ar', { addr: BigInt(address) });
    this.receive('r');
    return this.simulator.get('s_axi_rdata');
  }

  private send(channel: string, payload: Record<string, bigint>): void {
    for (const [pin, value] of Object.entries(payload))
      this.simulator.set(`s_axi_${channel}${pin}`, value);
    this.shake(`s_axi_${channel}valid`, `s_axi_${channel}ready`);
  }

  private receive(channel: string): void {
    this.shake(`s_axi_${channel}ready`, `s_axi_${channel}valid`);
    this.expect('a response', this.simulator.get(`s_axi_${channel}resp`), 0);
  }

  private shake(ours: string, theirs: string): void {
    while (this.hesitates()) this.tick();
    this.simulator.set(ours, 1n);
    while (!this.simulator.get(theirs)) this.tick();
    this.tick();
    this.simulator.set(ours, 0n);
  }

  private hesitates(): boolean {
    return this.random.integer(0, 3) === 0;
  }

  private tick(): void {
    const { simulator } = this;
    if (this.cyclesLeft-- < 0) this.expect('a call', 'endless', 'finished');
    for (const frame of this.incoming) {
      const { port, words, moved } = frame;
      const isValid = moved < words.length && !this.hesitates();
      simulator.set(`${port}_tvalid`, BigInt(isValid));
      simulator.set(`${port}_tlast`, BigInt(moved === words.length - 1));
      simulator.set(`${port}_tdata`, BigInt(words[moved] ?? 0));
      if (isValid && simulator.get(`${port}_tready`)) frame.moved++;
    }
    for (const frame of this.outgoing) {
      const { port, words, moved } = frame;
      const isReady = !this.hesitates();
      simulator.set(`${port}_tready`, BigInt(isReady));
      if (!simulator.get(`${port}_tvalid`)) continue;
      this.expect(`word ${moved} on ${port}`, simulator.get(`${port}_tdata`), words[moved]);
      this.expect(`${port}_tlast`, simulator.get(`${port}_tlast`), +(moved === words.length - 1));
      if (isReady) frame.moved++;
    }
    simulator.step();
  }

  private expect(what: string, found: unknown, expected: unknown): void {
    if (`${found}` === `${expected}`) return;
    throw new CheckError(`in ${this.wrapper.name}, ${what} is ${found}, not ${expected}`);
  }
}
