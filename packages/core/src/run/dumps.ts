/** Dumps of the design's text form, as an observer of the pass manager. */
import { InputError, printDesign, type Design } from '@cosyra/ir';
import { messageOf } from '../failures';
import { unknownName } from '../names';
import type { Warn } from '../read/decode';
import { itemsOf, stepsOf } from '../recipe/plan';
import type { Preparation } from './prepare';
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
  { plan, running }: Preparation,
  warn: Warn,
  write: (name: string, text: string) => void,
): Observer {
  const items = itemsOf(plan.items);
  const wanted = dumpAfter.flatMap((id) => {
    const item = items.find((each) => each.id === id);
    if (!item && id !== 'all') {
      const ids = [...items.flatMap((each) => each.id ?? []), 'all'];
      throw new InputError(`--dump-after: ${unknownName('step', id, ids)}`);
    }
    const steps = stepsOf(item ? [item] : plan.items).filter((step) => running.has(step));
    if (steps.length === 0) warn(`--dump-after ${id} has no effect: the step does not run`);
    return steps.map((step) => step.id);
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
