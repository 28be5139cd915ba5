/** What the controller does in each state of one block. */
import {
  allOf,
  apply,
  assign,
  decisionOf,
  isAccess,
  onlyIf,
  stageCount,
  stateCount,
} from '@cosyra/ir';
import type {
  Access,
  Block,
  BlockSchedule,
  CaseArm,
  Expression,
  Moment,
  Operation,
  Statement,
} from '@cosyra/ir';
import type { Datapath, Parts } from './datapath';
import type { Transitions } from './transitions';

export class BlockStates {
  private readonly schedule: BlockSchedule;
  /** What happens at the end of each cycle of one pass. */
  private readonly cycles: Statement[][];

  constructor(
    private readonly block: Block,
    private readonly path: Datapath,
    private readonly transitions: Transitions,
    private readonly parts: Parts,
  ) {
    this.schedule = path.schedules[block.label];
    this.cycles = Array.from({ length: this.schedule.length }, () => []);
  }

  build(): CaseArm[] {
    const { block, path, schedule } = this;
    if (stageCount(schedule) > 1) this.carryPhis();
    for (const operation of block.operations) {
      this.perform(operation, this.at(schedule.operations[operation.id].start));
      if (operation.opcode !== 'call' && path.registers.has(operation.id))
        this.keep(operation.id, path.result(operation), 0);
    }
    const location =
      block.operations.find((operation) => operation.location)?.location ??
      block.terminator.location;
    return Array.from({ length: stateCount(schedule) }, (_, cycle) => ({
      when: [this.parts.controller.stateAt(path.func.name, this.at(cycle))],
      body: [...this.work(cycle), ...this.control(cycle)],
      ...(cycle === 0 && location && { location }),
      ...(cycle === 0 && schedule.pipeline && { comment: this.describePipeline() }),
    }));
  }

  private at(cycle: number): Moment {
    return { label: this.block.label, cycle };
  }

  private valid(cycle: number): Expression | undefined {
    return this.parts.controller.validAt(this.path.func.name, this.at(cycle));
  }

  private describePipeline(): string {
    const { schedule } = this;
    return `pipelined loop: initiation interval ${stateCount(schedule)}, latency ${schedule.length}`;
  }

  /** A phi's first copy is written by the iteration before, one interval after its own turn would be. */
  private carryPhis(): void {
    const { block, path, schedule } = this;
    for (const { id, incoming } of block.phis) {
      if (path.registers.has(id))
        this.keep(id, path.read(incoming[block.label], this.at(schedule.pipeline!.carries[id])), 1);
    }
  }

  /** Stores a value, and hands it from copy to copy. */
  private keep(id: string, value: Expression, firstTurn: number): void {
    const registers = this.path.registers.get(id)!;
    registers.forEach((register, copy) => {
      const cycle = this.path.storage.writeCycle(id, Math.max(copy, firstTurn));
      this.cycles[cycle].push(assign(register, copy === 0 ? value : registers[copy - 1]));
    });
  }

  private perform(operation: Operation, moment: Moment): void {
    if (!isAccess(operation) && operation.opcode !== 'print') return;
    const { path } = this;
    const guard = operation.guard === undefined ? undefined : path.read(operation.guard, moment);
    const operands = operation.operands.map((operand) => path.read(operand, moment));
    const statements = this.cycles[moment.cycle];
    if (operation.opcode === 'print') {
      statements.push(
        ...onlyIf(guard, [{ kind: 'print', format: structuredClone(operation.format), operands }]),
      );
      return;
    }
    const register = this.parts.memories.registerOf(operation.memory);
    if (!register) this.usePort(operation, moment, operands, guard);
    else if (operation.opcode === 'store')
      statements.push(...onlyIf(guard, [assign(register, operands[1])]));
  }

  private usePort(
    { id, opcode, memory }: Access,
    moment: Moment,
    [address, data]: Expression[],
    guard?: Expression,
  ): void {
    const { memories, controller } = this.parts;
    const when = controller.stateAt(this.path.func.name, moment);
    const write =
      opcode === 'store' ? { enable: allOf([this.valid(moment.cycle), guard]), data } : undefined;
    memories.use(memory, this.schedule.operations[id].resource!, { when, address, write });
  }

  private work(state: number): Statement[] {
    const statements: Statement[] = [];
    for (let cycle = state; cycle < this.cycles.length; cycle += stateCount(this.schedule)) {
      statements.push(...onlyIf(this.valid(cycle), this.cycles[cycle]));
    }
    return statements;
  }

  private control(state: number): Statement[] {
    const { block, path, schedule } = this;
    const count = stateCount(schedule);
    const next = count > 1 ? [this.parts.controller.goTo(path.func.name, this.at(state + 1))] : [];
    if (stageCount(schedule) > 1) return [...next, ...this.pipelineControl(state)];
    return state === count - 1 ? this.transitions.leave(path, block, this.at(state)) : next;
  }

  /** A late test has nothing to say until the first iteration reaches it. */
  private repeats(): Expression {
    const { block, path, schedule } = this;
    const { operand, cycle } = decisionOf(block, schedule);
    const test = path.read(operand!, this.at(cycle));
    const verdict = block.terminator.targets[0] === block.label ? test : apply('not', 1, [test]);
    return schedule.pipeline!.testLead
      ? apply('or', 1, [apply('not', 1, [this.valid(cycle)!]), verdict])
      : verdict;
  }

  /** The loop ends when the last stage finishes an iteration that no other follows. */
  private pipelineControl(state: number): Statement[] {
    const { block, path, schedule } = this;
    const { targets } = block.terminator;
    const [interval, last] = [stateCount(schedule), schedule.length - 1];
    const statements: Statement[] = [];
    if (state === interval - 1) {
      statements.push(this.parts.controller.advance(allOf([this.valid(0), this.repeats()])));
    }
    if (state === last % interval) {
      const isDrained = allOf([this.valid(last), apply('not', 1, [this.valid(last - interval)!])]);
      const exit = targets.find((label) => label !== block.label)!;
      statements.push(...onlyIf(isDrained, this.transitions.follow(path, this.at(last), exit)));
    }
    return statements;
  }
}
