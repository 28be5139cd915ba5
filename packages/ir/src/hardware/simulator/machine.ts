/** The values of a running design, and the operations that compiled code performs on them. */
import { CheckError } from '../../diagnostics';
import { renderFormat, type Format } from '../../format';
import { isWide } from '../../javascript';
import type { Netlist, PlacedRam } from './netlist';

export class Machine {
  readonly narrow: Uint32Array;
  readonly wide: bigint[];
  /** The edges so far. */
  cycle = 0;
  output = '';

  // Assignments wait in these logs until the whole edge has read its old values.
  private readonly narrowLog: Uint32Array;
  private narrowLength = 0;
  private readonly wideSlots: number[] = [];
  private readonly wideValues: bigint[] = [];
  private wideLength = 0;
  private readonly claimed: PlacedRam[] = [];
  private readonly claimedAddresses: number[] = [];
  private claimCount = 0;

  constructor({ slots }: Netlist, mostAssignments: number) {
    this.narrow = new Uint32Array(slots.narrow);
    this.wide = new Array<bigint>(slots.wide).fill(0n);
    this.narrowLog = new Uint32Array(2 * mostAssignments);
  }

  load(slot: number, width: number): bigint {
    return isWide(width) ? this.wide[slot] : BigInt(this.narrow[slot]);
  }

  /** Takes effect at once. */
  store(slot: number, width: number, value: bigint): void {
    if (isWide(width)) this.wide[slot] = value;
    else this.narrow[slot] = Number(value);
  }

  setNarrow(slot: number, value: number): void {
    this.narrowLog[this.narrowLength++] = slot;
    this.narrowLog[this.narrowLength++] = value;
  }

  setWide(slot: number, value: bigint): void {
    this.wideSlots[this.wideLength] = slot;
    this.wideValues[this.wideLength++] = value;
  }

  /** Notes a write to a RAM with several write ports, and gives the address back. */
  claim(memory: PlacedRam, address: number): number {
    for (let index = 0; index < this.claimCount; index++) {
      if (this.claimed[index] !== memory || this.claimedAddresses[index] !== address) continue;
      throw new CheckError(
        `two ports of the memory '${memory.name}' write address ${address} at clock edge ${this.cycle + 1}`,
        memory.ram.location,
      );
    }
    this.claimed[this.claimCount] = memory;
    return (this.claimedAddresses[this.claimCount++] = address);
  }

  print(format: Format, widths: number[], values: (number | bigint)[]): void {
    const operands = values.map((value, index) => ({ value: BigInt(value), width: widths[index] }));
    this.output += renderFormat(format, operands);
  }

  /** Ends an edge. */
  commit(): void {
    const { narrow, narrowLog, narrowLength, wide, wideSlots, wideValues, wideLength } = this;
    for (let index = 0; index < narrowLength; index += 2) {
      narrow[narrowLog[index]] = narrowLog[index + 1];
    }
    for (let index = 0; index < wideLength; index++) wide[wideSlots[index]] = wideValues[index];
    this.narrowLength = this.wideLength = this.claimCount = 0;
    this.cycle++;
  }
}
