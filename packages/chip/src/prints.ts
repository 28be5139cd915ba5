import { visitStatements, type Hardware } from '@cosyra/ir';

export function warnOfPrints(
  { modules }: Hardware,
  context: { warn(message: string): void },
): void {
  let isFound = false;
  for (const { clocked } of modules)
    visitStatements(clocked, ({ kind }) => (isFound ||= kind === 'print'));
  if (isFound)
    context.warn(
      'synthesis leaves out what the design prints, and any logic whose result is only printed',
    );
}
