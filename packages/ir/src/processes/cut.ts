/** One side of a mixed design, as a system of its own. */
import { NameSupply } from '../functions/values';
import { signal } from '../hardware/build';
import type { TimingConstraint } from './model';
import { namesReadBy, sourcesOfNets, stepsIn } from './recording';
import type { Net, ProcessMachine, ProcessSystem } from './system';
import { namesIn } from './terms';

/** Adds an output for each tag of a constraint, which changes in the cycle after the tag starts. */
export function showMarks(system: ProcessSystem): void {
  const names = namesOf(system);
  for (const { body, variables } of system.machines) {
    const registers = new Map<string, string>();
    for (const step of stepsIn(body).filter((each) => each.kind === 'mark')) {
      const { tag, location } = step;
      if (!registers.has(tag)) {
        const name = names.fresh(`${tag}_parity`);
        const value = signal(name, 1);
        const net = { name: names.fresh(`${tag}_mark`), width: 1, value, mark: tag, location };
        registers.set(tag, name);
        variables.push({ name, width: 1, location });
        system.nets.push(net);
        system.outputs.push(net);
      }
      step.toggles = registers.get(tag);
    }
  }
}

/**
 * Takes machines out. What they drive becomes an input, under the name of their variable. The outputs
 * are then those that the other machines bear on, and one for each such net that the absent ones read.
 */
export function cutOut(system: ProcessSystem, elsewhere: string[]): void {
  const [names, sources] = [namesOf(system), sourcesOfNets(system)];
  const absent = system.machines.filter(({ name }) => elsewhere.includes(name));
  system.machines = system.machines.filter((machine) => !absent.includes(machine));
  for (const machine of system.machines)
    machine.constraints = machine.constraints.filter((it) => !onlySimulationChecks(it, machine));
  const steps = absent.flatMap(({ body }) => stepsIn(body));
  const read = new Set(steps.flatMap(namesReadBy));
  const handshakes = new Set(steps.map((step) => step.kind === 'scope' && step.transfer?.other));
  const driving = new Set(system.nets.flatMap(({ value }) => namesIn(value!)));
  const own = new Set(system.machines.flatMap(({ variables }) => variables.map((it) => it.name)));
  const isOwn = ({ name }: Net): boolean => [...sources.get(name)!].some((it) => own.has(it));
  const shown = system.nets
    .filter((net) => read.has(net.name) && isOwn(net))
    .map(({ name, width, location }): Net => {
      const [value, isHandshake] = [signal(name, width), handshakes.has(name)];
      return {
        name: names.fresh(`${name}_seen`),
        width,
        value,
        shows: name,
        isHandshake,
        location,
      };
    });
  system.outputs = [...system.outputs.filter(isOwn), ...shown];
  system.nets.push(...shown);
  for (const { name, width, location } of absent.flatMap(({ variables }) => variables))
    if (driving.has(name)) system.inputs.push({ name, width, location });
}

/** A rate across a loop or a message is measured in cycles of the clock, so it need not forbid stretching. */
function onlySimulationChecks({ from, to }: TimingConstraint, { body }: ProcessMachine): boolean {
  const loops = stepsIn(body).filter((step) => step.kind === 'loop');
  const around = loops.findLast((loop) =>
    stepsIn(loop).some((step) => step.kind === 'mark' && step.tag === from),
  );
  return to === undefined && !!around && stepsIn(around.body).some(({ kind }) => kind === 'loop');
}

function namesOf({ inputs, nets, machines }: ProcessSystem): NameSupply {
  const named = [...inputs, ...nets, ...machines.flatMap(({ variables }) => variables)];
  return new NameSupply(
    named.map(({ name }) => name),
    '_',
  );
}
