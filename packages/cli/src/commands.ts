/** The commands that need the core. */
import { describeFailure, formatMessage, openRegistry, recipeSchema } from '@cosyra/core';
import type { Terminal } from './terminal';

export { explain } from './explain';
export { create } from './new';
export { check, run } from './run';

export async function schema({ plugin }: { plugin?: string[] }, terminal: Terminal): Promise<void> {
  const registry = await openRegistry({ plugins: plugin });
  terminal.out(`${JSON.stringify(recipeSchema(registry), undefined, 2)}\n`);
}

/** Returns the exit status. */
export function reportFailure(error: unknown, terminal: Terminal): number {
  const { exitStatus, messages } = describeFailure(error);
  for (const message of messages) terminal.error(`${formatMessage(message)}\n`);
  return exitStatus;
}
