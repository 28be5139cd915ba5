/**
 * Global code motion for code whose branches stay. An operation moves up across a branch, on
 * speculation, into time that the block before leaves unused. One that only a single way out needs,
 * and that holds its block up, moves down to that way.
 */
import { forEachUse, hasEffect, inputsOf, isConstant, successorsOf } from '@cosyra/ir';
import type { Block, Func, Operation, ValueId } from '@cosyra/ir';
import { hasCall, Structure } from '@cosyra/transform';
import type { Technology } from '../timing/technology';
import { Estimator } from './estimate';

/** Each move is weighed by scheduling its block again, so larger blocks are left alone. */
const LARGEST_BLOCK = 120;

/** Returns how many operations it moved. */
export function moveCode(func: Func, technology: Technology): number {
  const structure = new Structure(func);
  const estimator = new Estimator(technology, structure.values);
  const forks = structure.flow.order.filter(
    (block) =>
      successorsOf(block).length > 1 &&
      !successorsOf(block).includes(block.label) &&
      block.operations.length <= LARGEST_BLOCK &&
      !hasCall([block]),
  );
  const waysOf = (fork: Block): Block[] =>
    successorsOf(fork)
      .map((label) => structure.flow.block(label))
      .filter(
        ({ label, phis, operations }) =>
          structure.flow.predecessorsOf(label).length === 1 &&
          phis.length === 0 &&
          operations.length <= LARGEST_BLOCK,
      )
      .filter(({ label }) => structure.loopOf(label) === structure.loopOf(fork.label));
  const users = usersOf(func);
  let count = 0;
  for (const fork of forks)
    for (const way of waysOf(fork)) count += sink(fork, way, users, estimator);
  for (const fork of forks.reverse())
    for (const way of waysOf(fork)) count += hoist(fork, way, estimator);
  return count;
}

/** The blocks that read each value. A phi reads on an edge, which is marked as such. */
function usersOf({ blocks }: Func): Map<ValueId, Set<string>> {
  const users = new Map<ValueId, Set<string>>();
  for (const block of blocks) {
    forEachUse(block, (id, place) =>
      users.set(
        id,
        (users.get(id) ?? new Set()).add(place === block.label ? place : `phi ${place}`),
      ),
    );
  }
  return users;
}

function isMovable(operation: Operation, passed: Operation[]): boolean {
  const overwrites = (other: Operation): boolean =>
    other.opcode === 'call' ||
    (other.opcode === 'store' && operation.opcode === 'load' && other.memory === operation.memory);
  return !hasEffect(operation) && !passed.some(overwrites);
}

/** Keeps the moves only if they shorten the way. */
function hoist(fork: Block, way: Block, estimator: Estimator): number {
  const length = estimator.cyclesOf([fork]);
  const [raised, left]: Operation[][] = [[], []];
  const staying = new Set<ValueId>();
  for (const operation of way.operations) {
    const isReady = inputsOf(operation).every((input) => isConstant(input) || !staying.has(input));
    const fits = (): boolean =>
      estimator.cyclesOf([{ ...fork, operations: [...fork.operations, ...raised, operation] }]) <=
      length;
    if (isReady && isMovable(operation, left) && fits()) {
      raised.push(operation);
    } else {
      left.push(operation);
      staying.add(operation.id);
    }
  }
  const isGone = left.length === 0 && way.terminator.kind === 'jump';
  if (!isGone && estimator.cyclesOf([{ ...way, operations: left }]) >= estimator.cyclesOf([way]))
    return 0;
  fork.operations.push(...raised);
  way.operations = left;
  return raised.length;
}

/** Keeps the moves only if the two blocks together take no longer, and the fork is shorter. */
function sink(
  fork: Block,
  way: Block,
  users: Map<ValueId, Set<string>>,
  estimator: Estimator,
): number {
  const [kept, lowered]: Operation[][] = [[], []];
  const needed = new Set<unknown>([fork.terminator.operand]);
  for (const operation of fork.operations.toReversed()) {
    const places = [...(users.get(operation.id) ?? [])];
    const isPrivate =
      !needed.has(operation.id) &&
      places.every((place) => place === way.label || place === fork.label);
    if (isPrivate && isMovable(operation, kept)) {
      lowered.unshift(operation);
      continue;
    }
    kept.unshift(operation);
    for (const input of inputsOf(operation)) needed.add(input);
  }
  const operations = [...lowered, ...way.operations];
  const saved = estimator.cyclesOf([fork]) - estimator.cyclesOf([{ ...fork, operations: kept }]);
  if (
    saved <= 0 ||
    estimator.cyclesOf([{ ...way, operations }]) - estimator.cyclesOf([way]) > saved
  )
    return 0;
  [fork.operations, way.operations] = [kept, operations];
  for (const input of lowered.flatMap(inputsOf))
    if (!isConstant(input)) users.get(input)!.add(way.label);
  return lowered.length;
}
