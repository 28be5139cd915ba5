import { Builder, pruneBlocks, splitBlock, ValueTable } from '@cosyra/ir';
import type { Block, Call, Func } from '@cosyra/ir';

export interface Site {
  call: Call;
  /** It ends where the call stood, and jumps to `rest`. */
  block: Block;
  rest: Block;
}

/** Takes out each call of the given functions, and cuts its block in two there. */
export function cutAtCalls(func: Func, values: ValueTable, callees: string[]): Site[] {
  const sites: Site[] = [];
  // The loop comes to each `rest` next, since that follows its block.
  for (const block of func.blocks) {
    const position = block.operations.findIndex(
      (operation) => operation.opcode === 'call' && callees.includes(operation.callee),
    );
    if (position < 0) continue;
    const rest = splitBlock(func, block, position + 1, values.freshLabel(block.label));
    sites.push({ call: block.operations.pop() as Call, block, rest });
  }
  return sites;
}

/** Replaces each call of a placeholder, which stands for something that needs blocks of its own. */
export function expandCalls(
  func: Func,
  placeholder: string,
  expand: (site: Site, builder: Builder) => void,
): void {
  const builder = new Builder(new ValueTable(func));
  const sites = cutAtCalls(func, builder.values, [placeholder]);
  for (const site of sites) {
    builder.location = site.call.location;
    expand(site, builder);
  }
  if (sites.length > 0) pruneBlocks(func);
}
