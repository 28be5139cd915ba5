/** Two rules that the published simulations of Olympus show, and that its designs rely on. */
import { placeOf, type Action } from '@cosyra/ir';
import type { Order, Statement, StatementOf } from './syntax';

/** In `< { } { } >`, with nothing but data-parallel branches, data flows from one branch to the next. */
export function orderOf({ order, body }: StatementOf<'compound'>): Order {
  const branches = body.filter((part) => part.kind !== 'compound' || part.body.length > 0);
  const flows = branches.every(
    (part) => part.kind === 'compound' && part.order === 'data-parallel',
  );
  return order === 'parallel' && flows ? 'data-parallel' : order;
}

/** In a serial compound, reads of different ports that follow one another share the cycle of the first. */
export function gatherReads(statements: Statement[], actions: Action[]): void {
  const ports = new Set<string | undefined>();
  statements.forEach((statement, at) => {
    const action = actions[at];
    const isRead =
      statement.kind === 'assign' &&
      !statement.keyword &&
      statement.value.kind === 'call' &&
      statement.value.name === 'read';
    if (!isRead || action.kind !== 'assign') return ports.clear();
    const { value } = action;
    const port = placeOf(
      value.kind === 'apply' && value.operator === 'zext' ? value.operands[0] : value,
    )?.name;
    if (ports.has(port)) ports.clear();
    if (ports.size > 0) delete action.isTimed;
    ports.add(port);
  });
}
