/** Dumps of the design's text form, as an observer of the pass manager. */
import { InputError, printDesign, type Design } from '@cosyra/ir';
import { messageOf } from '../failures';
import { unknownName } from '../names';
import { itemsOf, stepsOf, type Plan } from '../recipe/plan';
import type { Observer, RunRequest } from './request';

/** A design that has failed its check may be past printing. */
function printAnyDesign(design: Design): string {
  try {
    return printDesign(design);
  } catch (error) {
    return `// The design cannot be printed: ${messageOf(error)}\n`;
  }
}

export function dumpObserver(
  { dumpAfter = [], dumpOnChange }: RunRequest,
  plan: Plan,
  write: (name: string, text: string) => void,
): Observer {
  const items = itemsOf(plan.items);
  const wanted = dumpAfter.flatMap((id) => {
    const item = items.find((each) => each.id === id);
    if (item || id === 'all') return stepsOf(item ? [item] : plan.items).map((step) => step.id);
    const ids = [...items.flatMap((each) => each.id ?? []), 'all'];
    throw new InputError(`--dump-after: ${unknownName('step', id, ids)}`);
  });
  let count = 0;
  return {
    afterStep({ id, changed }, design) {
      count++;
      if (!wanted.includes(id) && !(dumpOnChange && changed.length > 0)) return;
      const name = `${String(count).padStart(3, '0')}-${id.replaceAll('/', '-')}`;
      write(`dumps/${name}.cir`, printAnyDesign(design));
    },
  };
}
