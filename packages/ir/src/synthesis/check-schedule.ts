/** Checks one block's schedule: operands, clock period, ports, and the order of effects. */
import type { Location } from '../diagnostics';
import type { ControlFlow } from '../functions/control-flow';
import { effectDependences } from '../functions/dependences';
import { isRegister } from '../functions/memories';
import type { Block, Memory, Operand, Operation, ValueId } from '../functions/model';
import {
  inputsOf,
  isAccess,
  isComputation,
  isConstant,
  type ValueTable,
} from '../functions/values';
import { DIVISIONS, isOneOf } from '../operators';
import { decisionOf, lateTestOf } from './late-test';
import { portResource, stateCount, type BlockSchedule, type Synthesis } from './model';

/** Sums of delays are not exact. */
const TOLERANCE = 1e-6;

export interface ScheduleScope {
  synthesis: Synthesis;
  memories: ReadonlyMap<string, Memory>;
  values: ValueTable;
  flow: ControlFlow;
  complain(what: string, location?: Location): void;
}

export class ScheduleChecker {
  /** The cycle in which each of the block's values appears, and how far into it. */
  private readonly arrivals = new Map<ValueId, { cycle: number; time: number }>();

  constructor(
    private readonly block: Block,
    private readonly schedule: BlockSchedule,
    private readonly scope: ScheduleScope,
  ) {}

  check(): void {
    const fault = this.outlineFault();
    if (fault) return this.scope.complain(`${this.block.label} ${fault}`);
    const { pipeline } = this.schedule;
    for (const { id } of pipeline ? this.block.phis : []) {
      this.arrivals.set(id, {
        cycle: pipeline!.carries[id] + 1 - pipeline!.initiationInterval,
        time: 0,
      });
    }
    for (const operation of this.block.operations) {
      const fault = this.slotFault(operation) ?? this.timingFault(operation);
      if (fault) return this.scope.complain(`%${operation.id} ${fault}`, operation.location);
    }
    if (pipeline) this.checkIteration(pipeline.carries);
    this.checkPorts();
    this.checkEffects();
  }

  private outlineFault(): string | undefined {
    const { label, phis, operations, terminator } = this.block;
    const { length, pipeline } = this.schedule;
    const missing = operations.find(({ id }) => !Object.hasOwn(this.schedule.operations, id));
    if (missing) return `has no slot for %${missing.id}`;
    if (length < 1) return 'must take at least one cycle';
    if (!pipeline) return undefined;
    if (
      terminator.kind !== 'branch' ||
      terminator.targets.filter((to) => to === label).length !== 1
    ) {
      return 'has a pipeline, but does not end in a branch to itself and one other block';
    }
    if (pipeline.initiationInterval < 1 || pipeline.initiationInterval > length) {
      return 'must have an initiation interval from 1 to its length';
    }
    const lead = pipeline.testLead ?? 0;
    if (
      lateTestOf(this.block, lead).lead < lead ||
      decisionOf(this.block, this.schedule).cycle >= length
    )
      return `has no test that may come ${lead} iterations late`;
    const stranded = phis.find(({ id }) => !(pipeline.carries[id] < length));
    return stranded && `does not carry %${stranded.id} to the next iteration`;
  }

  private slotFault(operation: Operation): string | undefined {
    const { start, latency } = this.schedule.operations[operation.id];
    const { opcode } = operation;
    const isBuilt = isComputation(operation)
      ? !isOneOf(DIVISIONS, opcode)
      : isOneOf(['load', 'store', 'print', 'call'], opcode);
    if (!isBuilt) return `is a ${opcode}, which must be lowered before it is scheduled`;
    const expected = opcode === 'load' && this.takesPort(operation) ? 1 : 0;
    if (latency !== expected) return `must have a latency of ${expected}`;
    if (start + latency >= this.schedule.length) return 'ends after its block';
    return opcode === 'call' ? this.callFault(operation, start) : undefined;
  }

  private callFault(call: Operation, start: number): string | undefined {
    const { flow } = this.scope;
    const { operations, terminator } = this.block;
    if (
      call !== operations.at(-1) ||
      start !== this.schedule.length - 1 ||
      terminator.kind !== 'jump'
    ) {
      return 'is a call, so it must come last, in the last cycle, before a jump';
    }
    const next = flow.block(terminator.targets[0]);
    const isPlain = next.phis.length === 0 && flow.predecessorsOf(next.label).length === 1;
    return isPlain ? undefined : 'is a call, so the next block must have no phi and no other entry';
  }

  private timingFault(operation: Operation): string | undefined {
    const { start, latency, delay, outputDelay = 0 } = this.schedule.operations[operation.id];
    let time = 0;
    for (const input of inputsOf(operation)) {
      if (!this.isReady(input, start))
        return `starts in cycle ${start}, before %${input as string} is ready`;
      const arrival = isConstant(input) ? undefined : this.arrivals.get(input);
      if (arrival?.cycle === start) time = Math.max(time, arrival.time);
    }
    time += delay;
    const { budget } = this.scope.synthesis;
    if (time > budget + TOLERANCE)
      return `ends ${time.toFixed(2)} ns into a cycle that leaves ${budget.toFixed(2)} ns`;
    this.arrivals.set(operation.id, {
      cycle: start + latency,
      time: latency > 0 ? outputDelay : time,
    });
    return undefined;
  }

  private isReady(operand: Operand, cycle: number): boolean {
    return isConstant(operand) || (this.arrivals.get(operand)?.cycle ?? 0) <= cycle;
  }

  private checkIteration(carries: Record<ValueId, number>): void {
    const { label, phis, terminator } = this.block;
    for (const { id, incoming } of phis) {
      if (!this.isReady(incoming[label], carries[id]))
        this.scope.complain(`%${id} is carried before its next value is ready`);
    }
    const { operand, cycle } = decisionOf(this.block, this.schedule);
    if (!this.isReady(operand!, cycle)) {
      this.scope.complain(
        `${label} starts an iteration before it knows whether there is one`,
        terminator.location,
      );
    }
  }

  private takesPort(operation: Operation): boolean {
    return isAccess(operation) && !isRegister(this.scope.memories.get(operation.memory)!);
  }

  private checkPorts(): void {
    const taken = new Set<string>();
    for (const access of this.block.operations.filter(isAccess)) {
      if (!this.takesPort(access)) continue;
      const { start, resource = '', resources = [] } = this.schedule.operations[access.id];
      const port = Number(resource.split(':').at(-1));
      const isPort =
        resource === portResource(access.memory, port) &&
        this.scope.synthesis.resources[resource] === 1;
      const key = `${resource} ${start % stateCount(this.schedule)}`;
      if (!isPort || !resources.includes(resource)) {
        this.scope.complain(
          `%${access.id} has no port of ${access.memory} that suits it`,
          access.location,
        );
      } else if (taken.has(key)) {
        this.scope.complain(
          `%${access.id} takes the port ${resource} while it is in use`,
          access.location,
        );
      }
      taken.add(key);
    }
  }

  private checkEffects(): void {
    const { values, memories } = this.scope;
    const { operations: slots, pipeline } = this.schedule;
    for (const { from, to, latency, distance } of effectDependences(
      this.block,
      values,
      memories,
      !!pipeline,
    )) {
      const start = slots[to.id].start + distance * stateCount(this.schedule);
      if (start >= slots[from.id].start + latency) continue;
      const whose = distance > 0 ? ' of an earlier iteration' : '';
      this.scope.complain(`%${to.id} overtakes %${from.id}${whose}`, to.location);
    }
  }
}
