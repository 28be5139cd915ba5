/** Finds the array references of a function's counted loop nests. */
import {
  AffineForms,
  constantValue,
  ControlFlow,
  evaluate,
  findLoops,
  isAccess,
  isComputation,
  locationOf,
  ValueTable,
} from '@cosyra/ir';
import type { Access, Func, Location, Loop, Memory, ValueId } from '@cosyra/ir';

/** Loops that run longer than this are not counted out. */
const MOST_TRIPS = 2 ** 22;

export interface CountedLoop {
  loop: Loop;
  trips: number;
  /** For each variable that moves evenly: its first value and its step. */
  counters: Map<ValueId, { first: bigint; step: bigint }>;
}

/** The accesses of one array in one nest whose indices differ by constants. */
export interface Reference {
  memory: Memory;
  direction: 'reads' | 'writes';
  /** The outermost first. */
  trips: number[];
  /** What one iteration of each loop adds to the index; nothing if the index is not affine. */
  strides?: number[];
  /** One for each access. */
  offsets: number[];
  location?: Location;
}

export function findReferences(
  func: Func,
  arrays: ReadonlyMap<string, Memory>,
  warn: (message: string, location?: Location) => void,
): Reference[] {
  const values = new ValueTable(func);
  const forms = new AffineForms(values);
  const loops = findLoops(new ControlFlow(func));
  const counted = new Map(loops.map((loop) => [loop, countLoop(loop, values, forms)]));
  const references = new Map<string, Reference>();
  const uncounted = new Set<Loop>();
  for (const block of func.blocks) {
    const around = loops.filter(({ labels }) => labels.has(block.label));
    const obstacle = around.find((loop) => !counted.get(loop));
    for (const access of block.operations
      .filter(isAccess)
      .filter(({ memory }) => arrays.has(memory))) {
      if (obstacle) uncounted.add(obstacle);
      if (obstacle) continue;
      const reference = referenceOf(
        access,
        arrays.get(access.memory)!,
        around.map((loop) => counted.get(loop)!),
        forms,
      );
      const key = JSON.stringify([
        access.memory,
        access.opcode,
        around.at(-1)?.header.label,
        reference.strides,
      ]);
      if (references.has(key)) references.get(key)!.offsets.push(...reference.offsets);
      else references.set(key, reference);
    }
  }
  for (const loop of uncounted)
    warn(
      'this loop does not count between constant bounds, so the reuse graph leaves its accesses out',
      locationOf(loop),
    );
  return [...references.values()];
}

function referenceOf(
  { opcode, operands: [index], location }: Access,
  memory: Memory,
  nest: CountedLoop[],
  forms: AffineForms,
): Reference {
  const { width, offset, terms } = forms.of(index);
  const total = (loops: CountedLoop[], field: 'first' | 'step'): bigint =>
    loops
      .flatMap(({ counters }) => [...counters])
      .reduce((sum, [id, counter]) => sum + (terms.get(id) ?? 0n) * counter[field], 0n);
  const isAffine = [...terms.keys()].every((id) => nest.some(({ counters }) => counters.has(id)));
  return {
    memory,
    direction: opcode === 'load' ? 'reads' : 'writes',
    trips: nest.map(({ trips }) => trips),
    strides: isAffine
      ? nest.map((loop) => Number(BigInt.asUintN(width, total([loop], 'step'))))
      : undefined,
    offsets: [Number(BigInt.asUintN(width, offset + total(nest, 'first')))],
    location,
  };
}

/** For a loop that tests a counter against a constant at its top, and has no other exit. */
function countLoop(loop: Loop, values: ValueTable, forms: AffineForms): CountedLoop | undefined {
  const { header, labels, blocks } = loop;
  const { kind, operand, targets } = header.terminator;
  const test = kind === 'branch' ? values.definitionOf(operand!) : undefined;
  if (
    !test ||
    !isComputation(test) ||
    blocks.slice(1).some(({ terminator }) => terminator.targets.some((label) => !labels.has(label)))
  )
    return undefined;
  const counters: CountedLoop['counters'] = new Map();
  for (const { id, incoming } of header.phis) {
    const inputs = Object.entries(incoming);
    const firsts = new Set(
      inputs.filter(([label]) => !labels.has(label)).map(([, value]) => constantValue(value)),
    );
    const steps = new Set(
      inputs.filter(([label]) => labels.has(label)).map(([, value]) => forms.difference(value, id)),
    );
    const [[first], [step]] = [firsts, steps];
    if (first !== undefined && step !== undefined && firsts.size + steps.size === 2)
      counters.set(id, { first, step });
  }
  const sides = test.operands.map((side) => forms.of(side));
  if (sides.some(({ terms }) => [...terms.keys()].some((id) => !counters.has(id))))
    return undefined;
  const shape = {
    operator: test.opcode,
    width: 1,
    operandWidths: sides.map(({ width }) => width),
    low: test.low,
  };
  for (let trips = 0; trips <= MOST_TRIPS; trips++) {
    const operands = sides.map(({ width, offset, terms }) =>
      BigInt.asUintN(
        width,
        [...terms].reduce(
          (sum, [id, factor]) =>
            sum + factor * (counters.get(id)!.first + BigInt(trips) * counters.get(id)!.step),
          offset,
        ),
      ),
    );
    if (!labels.has(targets[1 - Number(evaluate(shape, operands))]))
      return { loop, trips, counters };
  }
  return undefined;
}
