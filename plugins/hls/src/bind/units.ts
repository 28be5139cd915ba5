/** Lets products take turns on multipliers. Other operators are smaller than the multiplexers that sharing takes. */
import type { DelayModel } from '@cosyra/core';
import { isComputation, isWiring, stateCount, Storage } from '@cosyra/ir';
import type { Block, Computation, Func, Program, Synthesis, Unit, ValueId } from '@cosyra/ir';
import { inputsWithin } from '../timing/multiplexers';
import { significanceOf } from '../timing/significance';

export interface UnitOptions {
  mostPerUnit: number;
}

/** Narrower factors make a multiplier that is not worth sharing. */
const FEWEST_BITS = 8;

interface Product {
  func: string;
  operation: Computation;
  /** The state of the controller in which it runs. */
  state: string;
  /** Products of one kind can share a multiplier. It is absent for one that must have its own. */
  kind?: string;
  /** The most products on its multiplier for whose multiplexers its cycle has time. */
  mostSharers: number;
}

export function bindUnits(
  program: Program,
  synthesis: Synthesis,
  { mostPerUnit }: UnitOptions,
  model: DelayModel,
): Unit[] {
  const groups: Product[][] = [];
  const hasRoom = (group: Product[], { kind, state, mostSharers }: Product): boolean =>
    kind !== undefined &&
    group[0].kind === kind &&
    group.length < Math.min(mostPerUnit, mostSharers) &&
    group.every((other) => other.state !== state && group.length < other.mostSharers);
  for (const product of program.functions.flatMap((func) =>
    productsOf(func, program, synthesis, model),
  )) {
    const group = groups.find((candidate) => hasRoom(candidate, product));
    if (group) group.push(product);
    else groups.push([product]);
  }
  return groups.map((group, index) => ({
    name: `multiplier${index}`,
    kind: 'multiplier',
    width: group[0].operation.width,
    operations: group.map(({ func, operation }) => ({ func, id: operation.id })),
  }));
}

/** A product is shared only if it has its cycle to itself: otherwise paths that no state uses would set the clock. */
function productsOf(
  func: Func,
  program: Program,
  synthesis: Synthesis,
  model: DelayModel,
): Product[] {
  const schedules = synthesis.schedules[func.name];
  const storage = new Storage(func, schedules, func.name === program.top);
  return func.blocks.flatMap((block) => {
    const products = block.operations
      .filter(isComputation)
      .filter(({ opcode }) => opcode === 'mul');
    const feeding =
      products.length > 0
        ? chainedValues(block, synthesis.schedules[func.name], storage)
        : new Set();
    return products.map((operation) => {
      const moment = storage.originOf(operation.id);
      const factors = operation.operands.map((operand) => significanceOf(operand, storage.values));
      const isShared =
        !feeding.has(operation.id) &&
        !storage.isChained(operation.operands, moment) &&
        factors.every(({ bits }) => bits > FEWEST_BITS);
      const state = JSON.stringify([
        func.name,
        block.label,
        moment.cycle % stateCount(schedules[block.label]),
      ]);
      const slack = synthesis.budget - schedules[block.label].operations[operation.id].delay;
      return {
        mostSharers: sharersWithin(model, slack),
        func: func.name,
        operation,
        state,
        ...(isShared && { kind: JSON.stringify([operation.width, factors]) }),
      };
    });
  });
}

/** A product's delay includes a choice of two. The state must be decoded before it, and more inputs take longer. */
function sharersWithin(model: DelayModel, slack: number): number {
  if (!model.multiplexerDelay) return Infinity;
  const left = slack - model.delay('and', 1);
  return left < 0 ? 1 : inputsWithin(model, left);
}

/** The values that feed further logic in the cycle in which they appear. */
function chainedValues(
  { label, operations }: Block,
  schedules: Synthesis['schedules'][string],
  storage: Storage,
): Set<ValueId> {
  const slots = schedules[label].operations;
  return new Set(
    operations
      .filter((operation) => !isWiring(operation) && slots[operation.id].delay > 0)
      .flatMap(({ id, operands }) =>
        operands
          .flatMap((operand) => storage.sourcesOf(operand))
          .filter(
            (source) => storage.copyAt(source, { label, cycle: slots[id].start }) === undefined,
          ),
      ),
  );
}
