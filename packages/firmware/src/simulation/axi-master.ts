/** Drives one AXI4-Lite port of a simulated module, an access at a time. */
import { CheckError, type Probe, type RtlSimulator } from '@cosyra/ir';

/** What an access to `axiLiteSlave` takes, in cycles of its clock. */
export const BUS_CYCLES = 5;

/** A slave that has not answered by then never will. */
const PATIENCE = 10_000;

export class AxiMaster {
  /** The word of the last read. */
  answer = 0;
  private readonly probes = new Map<string, Probe>();
  /** The channels whose `valid` is high, and those that the coming edge will take. */
  private offered: string[] = [];
  private taken: string[] = [];
  private access?: { address: number; reply: 'b' | 'r'; cycles: number; isAnswered: boolean };

  constructor(
    private readonly rtl: RtlSimulator,
    private readonly prefix: string,
  ) {
    this.drive('bready', 1);
    this.drive('rready', 1);
    this.drive('wstrb', 15);
  }

  get isBusy(): boolean {
    return this.access !== undefined;
  }

  /** Without a value, it reads. */
  begin(address: number, value?: number): void {
    this.offered = value === undefined ? ['ar'] : ['aw', 'w'];
    this.access = { address, reply: value === undefined ? 'r' : 'b', cycles: 0, isAnswered: false };
    this.drive(`${this.offered[0]}addr`, address);
    if (value !== undefined) this.drive('wdata', value);
    for (const channel of this.offered) this.drive(`${channel}valid`, 1);
  }

  beforeEdge(): void {
    const access = this.access!;
    if (this.offered.length > 0)
      this.taken = this.offered.filter((channel) => this.see(`${channel}ready`));
    if (++access.cycles > PATIENCE) this.fail('never answers');
    if (!this.see(`${access.reply}valid`)) return;
    if (this.see(`${access.reply}resp`)) this.fail('refuses');
    this.answer = this.see('rdata');
    access.isAnswered = true;
  }

  afterEdge(): void {
    for (const channel of this.taken.splice(0)) {
      this.drive(`${channel}valid`, 0);
      this.offered.splice(this.offered.indexOf(channel), 1);
    }
    if (this.access!.isAnswered) this.access = undefined;
  }

  private fail(what: string): never {
    const { address, reply } = this.access!;
    const kind = reply === 'r' ? 'read' : 'write';
    throw new CheckError(
      `the hardware ${what} a ${kind} at 0x${address.toString(16)} of ${this.prefix}s_axi`,
    );
  }

  private drive(signal: string, value: number): void {
    this.rtl.set(`${this.prefix}s_axi_${signal}`, BigInt(value));
  }

  private see(signal: string): number {
    if (!this.probes.has(signal))
      this.probes.set(signal, this.rtl.probe(`${this.prefix}s_axi_${signal}`));
    return Number(this.probes.get(signal)!.read());
  }
}
