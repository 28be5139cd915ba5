/** Runs the finished chip beside the hardware, from a random power-up, and compares them at the pads. */
import type { ChipPin, PortBit } from '@cosyra/chip';
import { CheckError, type Design, type Random } from '@cosyra/core';
import { moduleNamed, RtlSimulator, sumOf } from '@cosyra/ir';
import { PAD_PINS } from './core';
import { padName } from './frame';
import type { GateSimulator } from './gates';
import type { Pad } from './pads';

const FEWEST_CYCLES = 2000;
const MOST_CYCLES = 100_000;

type Inputs = Record<string, bigint | string>;

export function compareAtPads(
  design: Design,
  gates: GateSimulator,
  pins: ChipPin[],
  pads: Pad[],
  random: Random,
): void {
  const hardware = design.hardware!;
  const reference = new RtlSimulator(hardware, { portsOnly: true });
  const inputs = moduleNamed(hardware, hardware.top).ports.filter(
    ({ direction }) => direction === 'input',
  );
  const ends = pads.flatMap((pad) =>
    PAD_PINS.flatMap(([role, padPin]) => {
      const source = pad.index === undefined ? undefined : pins[pad.index][role];
      return source ? { role, source, component: padName(pad), padPin, signal: pad.signal } : [];
    }),
  );
  const clock = ends.find(({ source }) => source === 'clock')!;
  const bitOf = (source: PortBit, isReset = false): number =>
    typeof source === 'string'
      ? Number(source === 'reset' && isReset)
      : Number((reference.get(source.port) >> BigInt(source.bit)) & 1n);
  const drive = (isReset: boolean): void => {
    for (const { role, source, component, padPin } of ends)
      if (role === 'input') gates.set(component, padPin, bitOf(source, isReset));
    gates.settle();
  };

  drive(true);
  gates.raise(clock.component, clock.padPin);
  const cycles = cyclesOf(design);
  const stimuli = stimuliOf(design, reference, random);
  for (let cycle = 0; cycle < cycles; cycle++) {
    const given = new Map(Object.entries(stimuli.next().value));
    for (const { name, width } of inputs)
      reference.set(name, BigInt(given.get(name) ?? random.bits(width)));
    drive(false);
    for (const { role, source, component, padPin, signal } of ends)
      if (role !== 'input' && gates.get(component, padPin) !== bitOf(source))
        throw new CheckError(
          `the layout differs from the hardware: in cycle ${cycle}, the ${role} of ${signal} is not ${bitOf(source)}`,
        );
    gates.raise(clock.component, clock.padPin);
    reference.step();
    reference.takeOutput();
  }
}

function cyclesOf({ verification }: Design): number {
  const { trace, calls = [] } = verification ?? {};
  const verified = trace
    ? (trace.cycles ?? trace.rows.length)
    : sumOf(calls, ({ cycles = 0 }) => cycles + 1);
  return Math.min(MOST_CYCLES, Math.max(FEWEST_CYCLES, verified));
}

/** The inputs of each cycle, as in the design's verification. Those that it leaves open are random. */
function* stimuliOf(
  { hardware, verification }: Design,
  reference: RtlSimulator,
  random: Random,
): Generator<Inputs, never> {
  const { protocol, stepPort, ports } = moduleNamed(hardware!, hardware!.top);
  const { trace, calls = [] } = verification ?? {};
  for (const row of trace?.rows ?? []) {
    const given = Object.fromEntries(trace!.inputs.map((name, at) => [name, row[at]]));
    do yield given;
    while (stepPort !== undefined && reference.get(stepPort) === 0n);
  }
  const parameters = ports.filter(({ name }) => name.startsWith('arg_'));
  for (let call = 0; protocol === 'call'; call++) {
    const given =
      calls[call]?.inputs ??
      Object.fromEntries(parameters.map(({ name, width }) => [name, random.bits(width)]));
    yield { ...given, start: 1n };
    while (reference.get('done') === 0n) yield { ...given, start: 0n };
    yield { ...given, start: 0n };
  }
  for (;;) yield {};
}
