/** What the two passes for the step `relocate` share: the loops, the moves, and the account of them. */
import type { Context } from '@cosyra/core';
import { formatLocation, isWiring, ValueTable, type Block, type Program } from '@cosyra/ir';
import { writeCsv, type Cell } from '@cosyra/page';
import { Circuit, type Leads } from './circuit';
import { delayOf, type DelayOptions } from './delays';
import { applyLeads } from './move';
import { findRelocatable, type Selection } from './stages';

export type RelocationOptions = Selection & DelayOptions;

const registerBits = ({ phis }: Block): number => phis.reduce((sum, { width }) => sum + width, 0);
const rounded = (delay: number): number => Number(delay.toFixed(3));

export function relocate(
  program: Program,
  context: Context<RelocationOptions>,
  choose: (circuit: Circuit) => Leads,
): void {
  const stages = findRelocatable(program, context.options);
  if (stages.length === 0) return;
  const delay = delayOf(context);
  const figures = {
    criticalPathBefore: 0,
    criticalPathAfter: 0,
    recurrenceBound: 0,
    addedRegisterBits: 0,
  };
  const moves: Cell[][] = [];
  for (const stage of stages) {
    const { func, block } = stage;
    const measure = (): Circuit => new Circuit(block, new ValueTable(func), delay);
    const before = measure();
    const leads = choose(before);
    const place = ({ location }: Pick<Block['terminator'], 'location'>): string =>
      location ? formatLocation(location) : '';
    block.operations.forEach((operation, at) => {
      if (leads[at] > 0 && !isWiring(operation))
        moves.push([
          place(block.terminator),
          operation.id,
          operation.opcode,
          place(operation),
          leads[at],
        ]);
    });
    figures.addedRegisterBits -= registerBits(block);
    applyLeads(stage, leads);
    figures.addedRegisterBits += registerBits(block);
    const after = measure();
    figures.criticalPathBefore = Math.max(
      figures.criticalPathBefore,
      before.criticalPath(before.unmoved()),
    );
    figures.criticalPathAfter = Math.max(
      figures.criticalPathAfter,
      after.criticalPath(after.unmoved()),
    );
    figures.recurrenceBound = Math.max(figures.recurrenceBound, before.recurrenceBound());
  }
  for (const [name, value] of Object.entries(figures)) context.metric(name, rounded(value));
  context.metric('relocatedOperations', moves.length);
  context.writeFile(
    'relocation.csv',
    writeCsv(['loop', 'value', 'operation', 'source', 'iterationsEarly'], moves),
  );
}
