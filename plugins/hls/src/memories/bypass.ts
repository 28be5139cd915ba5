/**
 * Store-to-load forwarding at run time, as in `count[a[i]]++`: a load compares its index with those
 * of the last few stores and takes their data, so that it need not wait for them to reach the RAM.
 */
import {
  Builder,
  constant,
  ControlFlow,
  effectDependences,
  replaceUses,
  ValueTable,
} from '@cosyra/ir';
import type { Access, Block, Func, Operand, Operation, ValueId } from '@cosyra/ir';
import { Structure } from '@cosyra/transform';
import { loopGraph, ramAccessesOf, rateOf } from '../cost/rate';
import { keepIfBetter } from '../cost/trial';
import { addCarried } from '../loops/overrun';
import { isPlain, plainLoopAt } from '../loops/plain';
import { recurrenceInterval } from '../schedule/interval';
import type { Technology } from '../timing/technology';

/** The most iterations whose stores are remembered. */
const DEEPEST = 3;
const MOST_LOADS = 4;

interface Bypass {
  label: string;
  interval: number;
}

/** One store, as some later iteration sees it. */
interface Written {
  happened: Operand;
  index: Operand;
  value: Operand;
}

/** Returns how many loops it changed. */
export function bypassStores(func: Func, technology: Technology): number {
  const { loops, values } = new Structure(func);
  const slow = loops
    .filter((loop) => isPlain(loop) && soleStores(loop.header, technology).length > 0)
    .filter(({ header }) => recurrenceInterval(loopGraph(header, values, technology)).interval > 1)
    .map(({ header }) => ({
      label: header.label,
      interval: rateOf(header, values, technology).interval,
    }));
  // Of the depths that give the shortest interval, the least is the cheapest.
  const depths = new Map<Bypass, number>();
  for (let depth = 1; depth <= DEEPEST; depth++) {
    const open = slow.filter(({ interval }) => interval > 1);
    keepIfBetter(
      func,
      open,
      (target, chosen) =>
        bypassAll(
          target,
          chosen.map(({ label }) => [label, depth]),
          technology,
        ),
      (trial) => {
        const trialValues = new ValueTable(trial);
        return (bypass) => {
          const block = plainLoopAt(trial, bypass.label);
          const interval = block ? rateOf(block, trialValues, technology).interval : Infinity;
          if (interval < bypass.interval) depths.set(Object.assign(bypass, { interval }), depth);
          return false;
        };
      },
    );
  }
  bypassAll(
    func,
    [...depths].map(([{ label }, depth]) => [label, depth]),
    technology,
  );
  return depths.size;
}

/** Those that alone write their RAM, which a few loads read. */
function soleStores(block: Block, technology: Technology): Access[] {
  return [...ramAccessesOf([block], technology).values()].flatMap((accesses) => {
    const stores = accesses.filter(({ opcode }) => opcode === 'store');
    return stores.length === 1 && accesses.length > 1 && accesses.length <= MOST_LOADS + 1
      ? stores
      : [];
  });
}

function bypassAll(func: Func, depths: [string, number][], technology: Technology): void {
  const flow = new ControlFlow(func);
  const builder = new Builder(new ValueTable(func));
  for (const [label, depth] of depths) {
    const block = flow.block(label);
    const entries = flow
      .predecessorsOf(label)
      .map((from) => from.label)
      .filter((from) => from !== label);
    const dependences = effectDependences(block, builder.values, technology.memories, true);
    for (const store of soleStores(block, technology)) {
      const waiting = dependences.filter(
        ({ from, distance }) => from === store && distance <= depth,
      );
      const history = waiting.length > 0 ? remember(store, depth, block, entries, builder) : [];
      for (const { to, distance } of waiting) {
        forward(func, to as Access, history.slice(distance), block, builder);
        const others = (block.distances ?? []).filter(
          (known) => known.from !== store.id || known.to !== to.id,
        );
        block.distances = [...others, { from: store.id, to: to.id, iterations: depth + 1 }];
      }
    }
  }
}

/** The store of this iteration, and those of the ones before. */
function remember(
  { guard, operands: [index, value] }: Access,
  depth: number,
  block: Block,
  entries: string[],
  builder: Builder,
): Written[] {
  const delayed = (name: string, operand: Operand): ValueId => {
    const phi = addCarried(block, entries, builder, name, constant(builder.widthOf(operand), 0));
    phi.incoming[block.label] = operand;
    return phi.id;
  };
  const history: Written[] = [{ happened: guard ?? constant(1, 1), index, value }];
  while (history.length <= depth) {
    const last = history.at(-1)!;
    history.push({
      happened: delayed('stored', last.happened),
      index: delayed('stored_index', last.index),
      value: delayed('stored_word', last.value),
    });
  }
  return history;
}

/** `history` has the latest store first. */
function forward(
  func: Func,
  load: Access,
  history: Written[],
  block: Block,
  builder: Builder,
): void {
  const operations: Operation[] = (builder.operations = []);
  builder.location = load.location;
  const word = history.reduceRight(
    (older: Operand, { happened, index, value }) =>
      builder.select(
        builder.binary('and', happened, builder.binary('eq', index, load.operands[0])),
        value,
        older,
      ),
    load.id,
  );
  replaceUses(func, new Map([[load.id, word]]));
  block.operations.splice(block.operations.indexOf(load) + 1, 0, ...operations);
}
