/** What each varied name means: a step, a setting, or a list of named variants. */
import { InputError, itemsOf, unknownName } from '@cosyra/core';
import type { Location, Plan, Registry } from '@cosyra/core';
import { textOf, type Changes, type Choice, type Varied } from './experiment';

/** In place of a pass: leave the step out, or leave it as the flow has it. */
const [NONE, DEFAULT] = ['none', 'default'];

const COLUMNS = ['input', 'seed', 'status', 'failure'];

export interface Axis {
  name: string;
  isSetting: boolean;
  options: { label: string; changes: Changes; location?: Location }[];
}

/** One option of each axis. */
export type Variant = Axis['options'];

/** What a varied step can take. */
export function passNames(registry: Registry): string[] {
  return [NONE, DEFAULT, ...registry.runnables().map((each) => each.declaration.name)];
}

export function findAxes(vary: Varied[], plan: Plan, registry: Registry): Axis[] {
  const steps = itemsOf([...plan.items, ...plan.finale]).flatMap(({ id }) => id ?? []);
  const passes = passNames(registry);
  return vary.map(({ name, choices, location }, at) => {
    const refuse = (message: string, where = location): never => {
      throw new InputError(`cannot vary "${name}": ${message}`, where);
    };
    if (COLUMNS.includes(name)) refuse(name === 'seed' ? 'use --seeds' : 'a column has this name');
    if (vary.findIndex((other) => other.name === name) < at) refuse('it is varied twice');
    if (choices.length === 0) refuse('it has no values');
    const labels = choices.map(({ label }) => label);
    const twin = labels.findIndex((label, index) => labels.indexOf(label) < index);
    if (twin >= 0) refuse(`"${labels[twin]}" is given twice`, choices[twin].location);

    const isNamed = choices.some(({ changes }) => changes);
    const stranger = labels.findIndex((label) => !passes.includes(label));
    // A step and a parameter may share a name, as `platform` does. Then the values decide.
    const isStep = !isNamed && steps.includes(name) && (stranger < 0 || !plan.parameters.has(name));
    const isSetting = !isNamed && !isStep;
    if (isStep && stranger >= 0) {
      refuse(unknownName('pass', labels[stranger], passes), choices[stranger].location);
    }
    if (isSetting && !plan.parameters.has(name) && !name.includes('.')) {
      refuse(unknownName('step or parameter', name, [...plan.parameters.keys(), ...steps]));
    }
    const changesOf = ({ value, changes }: Choice): Changes => {
      if (!isStep) return changes ?? { set: [{ name, value }] };
      if (value === NONE) return { skip: [name] };
      return value === DEFAULT ? {} : { use: { [name]: textOf(value) } };
    };
    const options = choices.map((choice, index) => ({
      label: labels[index],
      changes: changesOf(choice),
      location: choice.location,
    }));
    return { name, isSetting, options };
  });
}

/** Every way to take one item from each list. The last list changes fastest. */
export function crossProduct<Item>(lists: Item[][]): Item[][] {
  return lists.reduce<Item[][]>(
    (heads, list) => heads.flatMap((head) => list.map((item) => [...head, item])),
    [[]],
  );
}
