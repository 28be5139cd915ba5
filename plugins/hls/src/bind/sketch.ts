/**
 * A sketch of the datapath that a binding of registers would give. Equal expressions of equal
 * registers get one number, as they get one piece of logic.
 */
import {
  COMPARISONS,
  isAccess,
  isComputation,
  isConstant,
  isOneOf,
  isWiring,
  SHIFTS,
  successorsOf,
} from '@cosyra/ir';
import type {
  Block,
  BlockSchedule,
  Computation,
  Func,
  Location,
  Moment,
  Operand,
  Storage,
  ValueId,
} from '@cosyra/ir';
import type { Group } from './groups';

/** A value as it is read at some moment. */
export interface Net {
  number: number;
  /** The groups whose registers it depends on within the cycle. */
  support: ReadonlySet<Group>;
}

/** An operator, or an input of a multiplexer. */
export interface Part extends Net {
  /** Roughly, in look-up tables. */
  area: number;
  location?: Location;
}

/** What one more input costs a multiplexer, for each bit. */
export const INPUT_AREA = 0.6;

const NO_GROUPS: ReadonlySet<Group> = new Set();

export class Sketch {
  readonly parts: Part[] = [];
  /** The numbers of what is written to each group, apart from its own register. */
  readonly inputs = new Map<Group, Set<number>>();
  /** The numbers of constants. */
  readonly constants = new Set<number>();
  private readonly numbers = new Map<string, number>();
  private readonly wires = new Map<ValueId, Net>();
  private readonly outputs = new Map<Group, Net>();
  private readonly groups = new Map<ValueId, Group[]>();

  /** `registers` numbers the register of each group. */
  constructor(
    func: Func,
    private readonly schedules: Record<string, BlockSchedule>,
    private readonly storage: Storage,
    private readonly registers: ReadonlyMap<Group, number>,
  ) {
    for (const group of registers.keys()) {
      this.inputs.set(group, new Set());
      for (const { id, copy } of group.members) {
        if (!this.groups.has(id)) this.groups.set(id, []);
        this.groups.get(id)![copy] = group;
      }
    }
    const blocks = new Map(func.blocks.map((block) => [block.label, block]));
    for (const block of func.blocks) {
      this.addOperations(block);
      for (const target of successorsOf(block)) this.addEdge(block.label, blocks.get(target)!);
    }
    for (const copies of this.groups.values())
      copies.slice(1).forEach((group, before) => this.write(group, this.stored(copies[before])));
  }

  private addOperations({ label, operations }: Block): void {
    for (const operation of operations) {
      if (isWiring(operation)) continue;
      const { start, resource } = this.schedules[label].operations[operation.id];
      if (isAccess(operation)) {
        operation.operands.forEach((operand, side) => {
          const { number, support } = this.read(operand, { label, cycle: start });
          const area = INPUT_AREA * this.storage.values.widthOf(operand);
          this.parts.push({
            number: this.net(`${resource ?? operation.memory} ${side} ${number}`).number,
            support,
            area,
            location: operation.location,
          });
        });
      }
      this.write(this.groups.get(operation.id)?.[0], this.wire(operation.id));
    }
  }

  private addEdge(from: string, { label, phis }: Block): void {
    const { length, pipeline } = this.schedules[from];
    const carries = from === label && this.storage.overlaps(label) ? pipeline!.carries : {};
    for (const { id, incoming } of phis)
      this.write(
        this.groups.get(id)?.[0],
        this.read(incoming[from], { label: from, cycle: carries[id] ?? length - 1 }),
      );
  }

  private write(group: Group | undefined, { number }: Net): void {
    if (group && number !== this.stored(group).number) this.inputs.get(group)!.add(number);
  }

  private read(operand: Operand, moment: Moment): Net {
    if (isConstant(operand)) {
      const net = this.net(`${operand.width}'${operand.value}`);
      this.constants.add(net.number);
      return net;
    }
    const definition = this.storage.values.definitionOf(operand);
    if (definition && isWiring(definition)) return this.compute(definition as Computation, moment);
    const copy = this.storage.copyAt(operand, moment);
    return copy === undefined ? this.wire(operand) : this.stored(this.groups.get(operand)![copy]);
  }

  private stored(group: Group): Net {
    if (!this.outputs.has(group))
      this.outputs.set(group, this.net(`register ${this.registers.get(group)}`, new Set([group])));
    return this.outputs.get(group)!;
  }

  private wire(id: ValueId): Net {
    if (!this.wires.has(id)) this.wires.set(id, this.build(id));
    return this.wires.get(id)!;
  }

  private build(id: ValueId): Net {
    const operation = this.storage.values.definitionOf(id);
    if (operation?.opcode === 'load') {
      const { resource } = this.schedules[this.storage.originOf(id).label].operations[id];
      return this.net(`load ${resource ?? operation.memory}`);
    }
    if (!operation || !isComputation(operation)) return this.net(`value ${id}`);
    const net = this.compute(operation, this.storage.originOf(id));
    this.parts.push({
      number: net.number,
      support: net.support,
      location: operation.location,
      area: areaPerBit(operation) * this.storage.values.widthOf(operation.operands.at(-1)!),
    });
    return net;
  }

  private compute({ opcode, width, low, operands }: Computation, moment: Moment): Net {
    const inputs = operands.map((operand) => this.read(operand, moment));
    const key = `${opcode} ${width} ${low} ${inputs.map(({ number }) => number).join()}`;
    return this.net(key, jointSupport(inputs));
  }

  private net(key: string, support = NO_GROUPS): Net {
    let number = this.numbers.get(key);
    if (number === undefined) this.numbers.set(key, (number = this.numbers.size));
    return { number, support };
  }
}

function jointSupport(nets: Net[]): ReadonlySet<Group> {
  const supported = nets.filter(({ support }) => support.size > 0);
  if (supported.length <= 1) return supported[0]?.support ?? NO_GROUPS;
  const joint = new Set<Group>();
  for (const { support } of supported) for (const group of support) joint.add(group);
  return joint;
}

/** For each bit of the last operand. */
function areaPerBit({ opcode, width, operands }: Computation): number {
  if (isOneOf(SHIFTS, opcode)) return Math.log2(width) / 2;
  if (opcode === 'mul') return 2;
  const isAdder = opcode === 'add' || opcode === 'sub';
  if (operands.some(isConstant)) return isAdder || isOneOf(COMPARISONS, opcode) ? 0.4 : 0.1;
  return isAdder ? 1 : 0.5;
}
