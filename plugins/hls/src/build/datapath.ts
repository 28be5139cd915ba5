/** One function's values as expressions: a wire in the cycle that computes them, a register later. */
import {
  apply,
  bitsOf,
  isComputation,
  isConstant,
  isWiring,
  literal,
  signal,
  stemOf,
  Storage,
} from '@cosyra/ir';
import type {
  BlockSchedule,
  Computation,
  Expression,
  Func,
  Moment,
  Operand,
  Operation,
  Signal,
  ValueId,
} from '@cosyra/ir';
import { significanceOf } from '../timing/significance';
import type { Controller } from './controller';
import type { Memories } from './memories';
import type { Multipliers } from './multipliers';
import type { Netlist } from './netlist';

/** What all functions share. */
export interface Parts {
  netlist: Netlist;
  controller: Controller;
  memories: Memories;
  multipliers: Multipliers;
}

export function argumentPort(id: ValueId): string {
  return `arg_${id}`;
}

export class Datapath {
  readonly storage: Storage;
  /** For each stored value, the register of each copy. */
  readonly registers = new Map<ValueId, Signal[]>();
  private readonly wires = new Map<ValueId, Expression>();

  constructor(
    readonly func: Func,
    readonly schedules: Record<string, BlockSchedule>,
    readonly isTop: boolean,
    private readonly parts: Parts,
  ) {
    this.storage = new Storage(func, schedules, isTop);
  }

  bind(id: ValueId, copy: number, register: Signal): void {
    if (!this.registers.has(id)) this.registers.set(id, []);
    this.registers.get(id)![copy] = register;
    this.parts.netlist.locate(register, this.storage.values.definitionOf(id)?.location);
  }

  read(operand: Operand, moment: Moment): Expression {
    if (isConstant(operand)) return literal(operand.width, operand.value);
    const { storage } = this;
    const definition = storage.values.definitionOf(operand);
    if (definition && isWiring(definition)) return this.compute(definition as Computation, moment);
    const copy = storage.copyAt(operand, moment);
    if (copy !== undefined) return this.registers.get(operand)![copy];
    return definition
      ? this.result(definition)
      : signal(argumentPort(operand), storage.values.widthOf(operand));
  }

  /** An operation's result in the cycle in which it appears. */
  result(operation: Operation): Expression {
    if (!this.wires.has(operation.id)) this.wires.set(operation.id, this.build(operation));
    return this.wires.get(operation.id)!;
  }

  private build(operation: Operation): Expression {
    const { memories, netlist } = this.parts;
    const { id, location } = operation;
    const moment = this.storage.originOf(id);
    if (operation.opcode === 'load') {
      return (
        memories.registerOf(operation.memory) ??
        memories.readData(operation.memory, this.schedules[moment.label].operations[id].resource!)
      );
    }
    if (!isComputation(operation)) throw new Error(`a ${operation.opcode} has no hardware`);
    const shared = operation.opcode === 'mul' ? this.sharedProduct(operation, moment) : undefined;
    return (
      shared ??
      netlist.logic(`${stemOf(id)}_now`, this.compute(operation, moment), location && { location })
    );
  }

  private compute({ opcode, width, operands, low }: Computation, moment: Moment): Expression {
    const inputs = operands.map((operand) => this.read(operand, moment));
    if (opcode === 'slice') return bitsOf(inputs[0], low!, width);
    return inputs.length === 1 && opcode !== 'not' && inputs[0].width === width
      ? inputs[0]
      : apply(opcode, width, inputs);
  }

  private sharedProduct({ id, operands }: Computation, moment: Moment): Signal | undefined {
    const { multipliers, controller } = this.parts;
    const factors = operands.map((operand) => ({
      ...significanceOf(operand, this.storage.values),
      value: this.read(operand, moment),
    }));
    return multipliers.use(
      { func: this.func.name, id },
      controller.stateAt(this.func.name, moment),
      factors,
    );
  }
}
