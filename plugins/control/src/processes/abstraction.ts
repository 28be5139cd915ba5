/**
 * Lowered processes as BDDs. Narrow registers that bear on a decision are exact. Any other register is
 * free in each cycle, and so is the result of wide arithmetic, though equal operands give equal results.
 */
import {
  evaluate,
  inputsOf,
  isAccess,
  isComputation,
  isConstant,
  isOneOf,
  isRegister,
  namesIn,
  operationsOf,
  SHIFTS,
  WIRING,
} from '@cosyra/ir';
import type {
  Block,
  Func,
  Memory,
  Operand,
  Operator,
  ProcessSystem,
  Program,
  Term,
} from '@cosyra/ir';
import { BddManager, BddOverflow, FALSE, TRUE, type Bdd } from '@cosyra/solvers';
import { bitsOfValue, blast, choose, equal, valueOfBits } from '../symbolic/blast';

/** The order of variables: states, then control, then data; in the last two, all lowest bits first. */
const MOST_WORDS = 2 ** 18;
const MOST_BITS = 2 ** 9;
const ROW = 2 * MOST_WORDS;
const [CONTROL, DATA] = [ROW, ROW * (1 + MOST_BITS)];

const BITWISE = [...WIRING, 'and', 'or', 'xor', 'not', 'select'] as const;

/** What one cycle of a process does. */
export interface Effect {
  values: Map<string, Bdd[]>;
  /** The registers that it may change. */
  stored: Map<string, Bdd[]>;
  /** The condition of each next block. */
  exits: Map<string, Bdd>;
}

export class Abstraction {
  readonly manager: BddManager;
  /** The variables of each exact register. */
  readonly exact = new Map<Memory, number[]>();
  private readonly memories: Map<string, Memory>;
  private readonly nets: Map<string, Term>;
  private readonly leaves = new Map<string, Bdd[]>();
  private readonly unknowns = new Map<string, Bdd[]>();
  private readonly deciding: Set<string>;
  private readonly widest: number;
  private words = 0;
  private stateBits = 0;

  /** Registers of the processes outside `functions` are free. `widest` is the most bits of an exact register or operation. */
  constructor(
    program: Program,
    functions: Func[],
    system: ProcessSystem,
    { widest, nodes }: { widest: number; nodes: number },
  ) {
    this.widest = widest;
    this.manager = new BddManager(nodes);
    this.memories = new Map(program.memories.map((memory) => [memory.name, memory]));
    this.nets = new Map(system.nets.map(({ name, value }) => [name, value!]));
    this.deciding = decidingNames(functions, this.nets);
    const stores = program.functions
      .filter((func) => !functions.includes(func))
      .flatMap(operationsOf)
      .filter(isAccess)
      .filter(({ opcode }) => opcode === 'store');
    const foreign = new Set([
      ...system.inputs.map(({ name }) => name),
      ...this.nets.keys(),
      ...stores.map(({ memory }) => memory),
    ]);
    for (const memory of program.memories) {
      const { name, width } = memory;
      if (!isRegister(memory) || foreign.has(name) || !this.deciding.has(name) || width > widest)
        continue;
      this.exact.set(
        memory,
        this.valueOf(name, width).map((bit) => this.manager.top(bit)),
      );
    }
  }

  allocateStateBit(): number {
    return 2 * this.stateBits++;
  }

  /** A register, an input or a net as the cycle begins. */
  valueOf(name: string, width: number): Bdd[] {
    if (!this.leaves.has(name))
      this.leaves.set(
        name,
        this.nets.has(name)
          ? this.termOf(this.nets.get(name)!)
          : this.fresh(width, this.deciding.has(name)),
      );
    return this.leaves.get(name)!;
  }

  /** Two values, even of two blocks, have the same diagrams if they agree wherever `care` is 1. */
  effectOf({ operations, terminator }: Block, care: Bdd = TRUE): Effect {
    const { manager } = this;
    const [values, stored] = [new Map<string, Bdd[]>(), new Map<string, Bdd[]>()];
    const bitsOf = (operand: Operand): Bdd[] =>
      isConstant(operand) ? bitsOfValue(operand.value, operand.width) : values.get(operand)!;
    const current = (name: string): Bdd[] => stored.get(name) ?? this.heldIn(name, care);
    for (const operation of operations) {
      const { id, width, operands, guard } = operation;
      if (isComputation(operation))
        values.set(
          id,
          this.compute({ ...operation, operator: operation.opcode }, operands.map(bitsOf)),
        );
      else if (!isAccess(operation) || !isRegister(this.memories.get(operation.memory)!))
        values.set(id, this.fresh(width, false));
      else if (operation.opcode === 'load') values.set(id, current(operation.memory));
      else
        stored.set(
          operation.memory,
          choose(
            manager,
            guard === undefined ? TRUE : bitsOf(guard)[0],
            bitsOf(operands[1]),
            current(operation.memory),
          ),
        );
    }
    const { kind, operand, targets, cases = [] } = terminator;
    const selector = operand === undefined ? [] : bitsOf(operand);
    const tests =
      kind === 'branch'
        ? [selector[0]]
        : cases.map((value) => equal(manager, selector, bitsOfValue(value, selector.length)));
    const exits = new Map<string, Bdd>();
    [...tests, manager.not(manager.any(tests))].forEach((test, at) => {
      if (test !== FALSE) exits.set(targets[at], manager.or(exits.get(targets[at]) ?? FALSE, test));
    });
    return { values, stored, exits };
  }

  heldIn(name: string, care: Bdd): Bdd[] {
    return this.valueOf(name, this.memories.get(name)!.width).map((bit) =>
      this.manager.constrain(bit, care),
    );
  }

  private termOf(term: Term): Bdd[] {
    if (term.kind === 'literal') return bitsOfValue(term.value, term.width);
    if (term.kind === 'signal') return this.valueOf(term.name, term.width);
    return term.kind === 'apply'
      ? this.compute(
          term,
          term.operands.map((operand) => this.termOf(operand)),
        )
      : this.fresh(term.width, false);
  }

  private compute(
    shape: { operator: Operator; width: number; low?: number },
    operands: Bdd[][],
  ): Bdd[] {
    const { operator, width, low } = shape;
    const constants = operands.map(valueOfBits);
    if (!constants.includes(undefined))
      return bitsOfValue(
        evaluate(
          { operator, width, low, operandWidths: operands.map(({ length }) => length) },
          constants as bigint[],
        ),
        width,
      );
    const isCheap =
      isOneOf(BITWISE, operator) ||
      (isOneOf(SHIFTS, operator) && constants[1] !== undefined) ||
      operands.every(
        (bits) =>
          bits.filter((bit) => bit > TRUE).length <= Math.max(this.widest, 1) &&
          bits.every((bit) => bit <= TRUE || this.manager.top(bit) < DATA),
      );
    const bits = isCheap ? blast(this.manager, shape, operands) : undefined;
    if (bits) return bits;
    const key = `${operator} ${operands.join(' ')}`;
    if (!this.unknowns.has(key)) this.unknowns.set(key, this.fresh(width, width === 1));
    return this.unknowns.get(key)!;
  }

  private fresh(width: number, isControl: boolean): Bdd[] {
    if (width > MOST_BITS || this.words === MOST_WORDS) throw new BddOverflow();
    const first = (isControl ? CONTROL : DATA) + 2 * this.words++;
    return Array.from({ length: width }, (_, bit) => this.manager.variable(first + bit * ROW));
  }
}

/** The registers, inputs and nets on which some condition depends, in this cycle or a later one. */
function decidingNames(functions: Func[], nets: Map<string, Term>): Set<string> {
  const sources = new Map<string, string[]>(
    [...nets].map(([name, value]) => [name, namesIn(value)]),
  );
  const found = new Set<string>();
  for (const func of functions) {
    const keysOf = (operands: (Operand | undefined)[]): string[] =>
      operands.flatMap((operand) =>
        typeof operand === 'string' ? `${func.name} %${operand}` : [],
      );
    const conditions = func.blocks.map(({ terminator }) => terminator.operand);
    for (const operation of operationsOf(func)) {
      conditions.push(
        operation.guard,
        operation.opcode === 'select' ? operation.operands[0] : undefined,
      );
      const inputs = keysOf(inputsOf(operation));
      if (operation.opcode === 'store')
        sources.set(operation.memory, [...(sources.get(operation.memory) ?? []), ...inputs]);
      else
        sources.set(keysOf([operation.id])[0], isAccess(operation) ? [operation.memory] : inputs);
    }
    for (const key of keysOf(conditions)) found.add(key);
  }
  for (const key of found) for (const source of sources.get(key) ?? []) found.add(source);
  return found;
}
