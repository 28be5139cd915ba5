/**
 * Makes a row of loops of one counted loop, each with a share of its iterations. That is always
 * right; whether the shares can run side by side is for the dependences to say.
 */
import { constant, constantValue, ControlFlow, copyBlocks, entriesOf, findLoops } from '@cosyra/ir';
import {
  Builder,
  evaluate,
  funnel,
  isComputation,
  isConstant,
  jump,
  newBlock,
  retarget,
  ValueTable,
} from '@cosyra/ir';
import type { Block, Func, Loop, Operand, Phi, ValueId } from '@cosyra/ir';
import { loopAt } from './main-loop';

interface Counter {
  phi: Phi;
  first: bigint;
  step: bigint;
}

const MOST_TRIPS = 2 ** 20;

/** How often the body of each loop runs, for those that can be shared out. By the header's label. */
export function sharableLoops(func: Func): Map<string, number> {
  const [flow, values] = [new ControlFlow(func), new ValueTable(func)];
  const found = new Map<string, number>();
  for (const loop of findLoops(flow)) {
    const { header, blocks, labels, latches } = loop;
    const leaving = blocks.filter(({ terminator }) =>
      terminator.targets.some((to) => !labels.has(to)),
    );
    const isPlain =
      latches.length === 1 &&
      blocks.length > 1 &&
      leaving.length === 1 &&
      leaving[0] === header &&
      header.terminator.kind === 'branch' &&
      header.operations.every(({ width, opcode }) => width > 0 && opcode !== 'call');
    const counts = isPlain
      ? countersOf(loop, values).map((counter) => tripsOf(loop, counter, values))
      : [];
    const count = counts.find(Boolean);
    if (count) found.set(header.label, count);
  }
  return found;
}

function countersOf({ header, latches: [latch] }: Loop, values: ValueTable): Counter[] {
  return header.phis.flatMap((phi) => {
    const firsts = Object.entries(phi.incoming).filter(([label]) => label !== latch.label);
    const next = values.definitionOf(phi.incoming[latch.label]);
    const first = firsts.length === 1 ? constantValue(firsts[0][1]) : undefined;
    if (first === undefined || next?.opcode !== 'add' || next.operands[0] !== phi.id) return [];
    const step = constantValue(next.operands[1]);
    return step ? [{ phi, first, step: BigInt.asIntN(phi.width, step) }] : [];
  });
}

/** 0 unless the header compares this counter with a constant. */
function tripsOf({ header, labels }: Loop, counter: Counter, values: ValueTable): number {
  const { phi, first, step } = counter;
  const test = values.definitionOf(header.terminator.operand!);
  if (
    !test ||
    !isComputation(test) ||
    !test.operands.every((it) => it === phi.id || isConstant(it))
  )
    return 0;
  const shape = {
    ...test,
    operator: test.opcode,
    operandWidths: test.operands.map((it) => values.widthOf(it)),
  };
  const stays = BigInt(labels.has(header.terminator.targets[0]));
  for (let trips = 0; trips <= MOST_TRIPS && canTell(counter, trips + 1); trips++) {
    const value = BigInt.asUintN(phi.width, first + step * BigInt(trips));
    if (
      evaluate(
        shape,
        test.operands.map((it) => constantValue(it) ?? value),
      ) !== stays
    )
      return trips;
  }
  return 0;
}

/** Whether it has another value in each iteration. */
function canTell({ phi, step }: Counter, trips: number): boolean {
  return (step < 0n ? -step : step) * BigInt(trips) < 1n << BigInt(phi.width);
}

/** Returns the headers of the parts, in their order. */
export function shareLoop(func: Func, label: string, trips: number, parts: number): string[] {
  const headers: string[] = [];
  for (let part = 1, done = 0; part < parts; part++) {
    const count = Math.round((trips * part) / parts) - done;
    headers.push(peel(func, label, count));
    done += count;
  }
  return [...headers, label];
}

/** Puts a copy of the loop in front of it, which does its first iterations. */
function peel(func: Func, label: string, count: number): string {
  const flow = new ControlFlow(func);
  const loop = loopAt(flow, label);
  const values = new ValueTable(func);
  const counters = countersOf(loop, values);
  const before = funnel(func, values, entriesOf(flow, loop), loop.header);
  const leave = loop.header.terminator.targets.find((target) => !loop.labels.has(target))!;
  const body = loop.header.terminator.targets.indexOf(leave) === 0 ? 1 : 0;

  // Stand-ins for the blocks around the loop let it be copied as a whole function.
  const frame: Block[] = [
    newBlock(before.label, jump(label)),
    ...loop.blocks,
    newBlock(leave, jump(label)),
  ];
  const names = new Map<ValueId, Operand>();
  const copies = copyBlocks({ ...func, name: 'part', blocks: frame }, values, names);
  const [entry, header, after] = [copies[0], copies[1], copies.at(-1)!];
  const reached = ({ phi, first, step }: Counter): Operand =>
    constant(phi.width, first + step * BigInt(count));
  const counter = counters.find((each) => canTell(each, count + 1))!;
  const goesOn = new Builder(values, header.operations).binary(
    'ne',
    names.get(counter.phi.id)!,
    reached(counter),
  );
  const targets = [header.terminator.targets[body], after.label];
  header.terminator = { ...header.terminator, operand: goesOn, targets };

  retarget(before, label, entry.label);
  after.terminator = jump(label);
  for (const phi of loop.header.phis) {
    const known = counters.find((each) => each.phi === phi);
    phi.incoming[after.label] = known ? reached(known) : names.get(phi.id)!;
    delete phi.incoming[before.label];
  }
  func.blocks.push(...copies);
  return header.label;
}
