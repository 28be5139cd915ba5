/** The order that the loads, stores and prints of one block must keep. */
import { AffineForms, type AffineForm } from './affine';
import { isRegister } from './memories';
import type { Access, Block, Memory, Operation, ValueId } from './model';
import { isAccess, type ValueTable } from './values';

/** `to`, in the pass through the block `distance` after that of `from`, starts `latency` later. */
export interface Dependence {
  from: Operation;
  to: Operation;
  latency: number;
  distance: number;
}

/** Accesses that do not meet within this many iterations are taken to meet just after. */
export const FARTHEST = 256;

/** With `acrossIterations`, the block is taken as a loop that jumps back to itself. */
export function effectDependences(
  block: Block,
  values: ValueTable,
  memories: ReadonlyMap<string, Memory>,
  acrossIterations: boolean,
): Dependence[] {
  const indices = new IndexAnalysis(block, values);
  const dependences = printOrder(block, acrossIterations);
  const proved = new Map(
    block.distances?.map(({ from, to, iterations }) => [`${from}\n${to}`, iterations]),
  );
  const groups = new Map<string, Access[]>();
  for (const access of block.operations.filter(isAccess)) {
    if (!groups.has(access.memory)) groups.set(access.memory, []);
    groups.get(access.memory)!.push(access);
  }
  for (const [name, accesses] of groups) {
    const register = isRegister(memories.get(name)!);
    const places = accesses.map((access) => indices.placeOf(access, acrossIterations));
    accesses.forEach((from, first) => {
      accesses.forEach((to, second) => {
        if (from === to || (from.opcode === 'load' && to.opcode === 'load')) return;
        // A load sees the word as it was before a store in the same cycle.
        const latency = from.opcode === 'load' ? 0 : 1;
        const least = (proved.size > 0 && proved.get(`${from.id}\n${to.id}`)) || 0;
        if (first < second && least === 0 && (register || mayMeet(places[first], places[second]))) {
          // Of two assignments to a register in one cycle, the later wins.
          const overwrites = register && to.opcode === 'store';
          dependences.push({ from, to, latency: overwrites ? 0 : latency, distance: 0 });
        } else if (acrossIterations) {
          const distance = register ? 1 : nearestMeeting(places[first], places[second]);
          dependences.push({ from, to, latency, distance: Math.max(least, distance) });
        }
      });
    });
  }
  return dependences;
}

/** Prints of one cycle appear in the block's order, so only the next iteration has to wait. */
function printOrder(block: Block, acrossIterations: boolean): Dependence[] {
  const prints = block.operations.filter(({ opcode }) => opcode === 'print');
  const order = prints
    .slice(1)
    .map((to, at) => ({ from: prints[at], to, latency: 0, distance: 0 }));
  if (acrossIterations && prints.length > 1) {
    order.push({ from: prints.at(-1)!, to: prints[0], latency: 1, distance: 1 });
  }
  return order;
}

/** An index as plain numbers, since every pair of a memory's accesses is compared. */
interface Place {
  /** Equal for indices that differ by a constant. */
  base: number;
  offset: number;
  /** What each iteration adds, if that is known. */
  stride?: number;
  mask: number;
}

function mayMeet(first: Place, second: Place): boolean {
  return first.base !== second.base || first.offset === second.offset;
}

/** The fewest iterations after `first` in which `second` may touch the same word. */
function nearestMeeting(first: Place, { base, offset, stride, mask }: Place): number {
  if (first.base !== base || stride === undefined) return 1;
  let distance = 1;
  while (distance < FARTHEST && ((offset + distance * stride) & mask) !== first.offset) distance++;
  return distance;
}

class IndexAnalysis {
  private readonly forms: AffineForms;
  private readonly local: Set<ValueId>;
  private readonly bases = new Map<string, number>();

  constructor(
    private readonly block: Block,
    private readonly values: ValueTable,
  ) {
    this.forms = new AffineForms(values);
    this.local = new Set([...block.phis, ...block.operations].map(({ id }) => id));
  }

  placeOf({ operands: [index] }: Access, isLoop: boolean): Place {
    const form = this.forms.of(index);
    const terms = [...form.terms].map(([id, factor]) => `${factor} ${id}`);
    const key = terms.sort().join('\n');
    if (!this.bases.has(key)) this.bases.set(key, this.bases.size);
    const stride = isLoop ? this.strideOf(form) : undefined;
    return {
      base: this.bases.get(key)!,
      offset: Number(form.offset),
      stride: stride === undefined ? undefined : Number(stride),
      mask: 2 ** form.width - 1,
    };
  }

  /** By how much a form grows in every iteration, if that is constant. */
  private strideOf(form: AffineForm): bigint | undefined {
    let stride = 0n;
    for (const [id, coefficient] of form.terms) {
      const step = this.stepOf(id, form.width);
      if (step === undefined) return undefined;
      stride += step * coefficient;
    }
    return BigInt.asUintN(form.width, stride);
  }

  private stepOf(id: ValueId, width: number): bigint | undefined {
    if (!this.local.has(id)) return 0n;
    const phi = this.block.phis.find((candidate) => candidate.id === id);
    if (phi) return this.forms.difference(phi.incoming[this.block.label], id);
    // The word index within a walking pointer.
    const operation = this.values.definitionOf(id);
    if (operation?.opcode !== 'slice' || !operation.low) return undefined;
    const stride = this.strideOf(this.forms.of(operation.operands[0], width + operation.low));
    const unit = 1n << BigInt(operation.low);
    return stride !== undefined && stride % unit === 0n ? stride / unit : undefined;
  }
}
