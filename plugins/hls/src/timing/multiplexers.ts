/** The multiplexers that the controller will put before registers and RAM ports, foreseen from the program. */
import type { DelayModel } from '@cosyra/core';
import { isAccess, isConstant, isRegister, operationsOf, stemOf } from '@cosyra/ir';
import type { Func, Location, Program, Synthesis, ValueId } from '@cosyra/ir';

export interface Multiplexer {
  /** What it feeds, for messages. */
  name: string;
  inputs: number;
  location?: Location;
}

/** Binding makes no multiplexer wider than this, whatever time there is. */
const MOST_INPUTS = 8;

export class MultiplexerSizes {
  /** The widest before any register. */
  readonly widest: Multiplexer = { name: '', inputs: 0 };
  /** Accesses by `load NAME` or `store NAME`, and calls by `call NAME`. */
  private readonly uses = new Map<string, number>();
  /** The bits that take new values on the way into a block; the most, if functions share a label. */
  private readonly phiBits = new Map<string, number>();

  constructor({ functions, memories }: Program) {
    for (const operation of functions.flatMap(operationsOf)) {
      if (isAccess(operation)) this.count(`${operation.opcode} ${operation.memory}`);
      else if (operation.opcode === 'call') this.count(`call ${operation.callee}`);
    }
    for (const { label, phis } of functions.flatMap(({ blocks }) => blocks)) {
      const bits = phis.reduce((sum, { width }) => sum + width, 0);
      this.phiBits.set(label, Math.max(bits, this.bitsInto(label)));
    }
    const candidates = [
      ...functions.flatMap(variablesOf),
      ...functions.flatMap(({ name, parameters, location }) =>
        parameters
          .slice(0, 1)
          .map(({ id }) => ({ name: stemOf(id), inputs: this.usesOf('call', name), location })),
      ),
      ...memories
        .filter(isRegister)
        .map(({ name, location }) => ({ name, inputs: this.usesOf('store', name), location })),
    ];
    for (const candidate of candidates)
      if (candidate.inputs > this.widest.inputs) this.widest = candidate;
  }

  usesOf(opcode: 'load' | 'store' | 'call', name: string): number {
    return this.uses.get(`${opcode} ${name}`) ?? 0;
  }

  bitsInto(label: string): number {
    return this.phiBits.get(label) ?? 0;
  }

  private count(key: string): void {
    this.uses.set(key, (this.uses.get(key) ?? 0) + 1);
  }
}

/** Phis that feed one another from block to block may end up in one register, with all their other inputs. */
function variablesOf({ blocks }: Func): Multiplexer[] {
  const homes = new Map(blocks.flatMap((block) => block.phis.map(({ id }) => [id, block])));
  const links = new Map<ValueId, ValueId[]>([...homes.keys()].map((id) => [id, []]));
  const isLinked = (id: ValueId, input: ValueId): boolean =>
    homes.has(input) && homes.get(input) !== homes.get(id) && stemOf(input) === stemOf(id);
  const sources = new Map<ValueId, string[]>();
  for (const { id, incoming } of blocks.flatMap(({ phis }) => phis)) {
    sources.set(id, []);
    for (const input of Object.values(incoming)) {
      // All the constants together take about one input.
      if (isConstant(input)) sources.get(id)!.push('');
      else if (!isLinked(id, input)) sources.get(id)!.push(input);
      else
        for (const [from, to] of [
          [id, input],
          [input, id],
        ])
          links.get(from)!.push(to);
    }
  }
  const seen = new Set<ValueId>();
  return [...homes].flatMap(([first, { terminator }]) => {
    if (seen.has(first)) return [];
    const web = new Set([first]);
    for (const id of web) {
      seen.add(id);
      for (const linked of links.get(id)!) web.add(linked);
    }
    const inputs = new Set([...web].flatMap((id) => sources.get(id)!)).size;
    return { name: stemOf(first), inputs, location: terminator.location };
  });
}

/** The most inputs of a multiplexer that adds no more than this delay. */
export function inputsWithin(model: DelayModel, delay: number): number {
  let inputs = MOST_INPUTS;
  while (inputs > 1 && (model.multiplexerDelay?.(inputs) ?? 0) > Math.max(0, delay) + 1e-9)
    inputs--;
  return inputs;
}

/** The most inputs before a register for which a schedule has left time. */
export function affordableInputs(model: DelayModel, { clock, budget }: Synthesis): number {
  return inputsWithin(model, clock - model.registerOverhead - budget);
}
