/** The passes on the view `control`. */
import {
  CheckError,
  definePass,
  InputError,
  type Context,
  type Design,
  type Emitter,
} from '@cosyra/core';
import { acceptorsOf, moduleNamed, type Control } from '@cosyra/ir';
import { writeCsv } from '@cosyra/page';
import { BddOverflow, FALSE } from '@cosyra/solvers';
import { fileStem, printVerilog } from '@cosyra/verilog';
import { driverOfModule } from './symbolic/circuit';
import { driverOfAutomaton, findCounterExample, type CounterExample } from './symbolic/containment';
import { Product } from './symbolic/product';
import { conflictOf, futureOf, reachIncrementally, reachWhole } from './symbolic/reach';
import { logicOfMonitors } from './synthesis/logic';
import { synthesizeController } from './synthesis/synthesize';

/** Of a counter-example, in the message. */
const MOST_CYCLES_SHOWN = 12;

function bounded<Result>(advice: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw error instanceof BddOverflow
      ? new InputError(`this specification is too large; ${advice}`)
      : error;
  }
}

function productOf(control: Control, isDeterministic: boolean): Product {
  return new Product(acceptorsOf(control), control.outputs ?? [], isDeterministic);
}

function nameOf({ control, name }: Design, role: string): string {
  return `${control!.name ?? name}_${role}`;
}

export const traversePass = definePass<{ incremental: boolean }>({
  name: 'traverse-automata',
  summary:
    'Counts the reachable and the live states of the product, and names rules that conflict.',
  needs: ['control'],
  options: {
    type: 'object',
    properties: {
      incremental: {
        type: 'boolean',
        default: false,
        description: 'Adds one automaton at a time.',
      },
    },
  },
  run: ({ control }, context) => bounded('split it', () => traverse(control!, context)),
});

function traverse(control: Control, context: Context<{ incremental: boolean }>): void {
  const product = productOf(control, false);
  const { manager, monitors } = product;
  const reached = context.options.incremental ? reachIncrementally(product) : reachWhole(product);
  const { live, canPulse } = futureOf(product, monitors, reached);
  const bits = monitors.reduce((count, { variables }) => count + variables.length, 0);
  context.metric('edges', control.edges?.length ?? 0);
  context.metric('automata', monitors.length);
  context.metric('reachableStates', Number(manager.countAssignments(reached, bits)));
  context.metric('liveStates', Number(manager.countAssignments(live, bits)));
  context.metric('bddNodes', manager.size(reached));
  if (live === FALSE) throw conflictOf(product);
  const silent = [...(control.edges ?? []), ...(control.delays ?? [])].find(
    ({ from }) => !canPulse(from),
  );
  if (silent) throw conflictOf(product, silent.from);
}

export const synthesisPass = definePass<{ dontCares: boolean }>({
  name: 'synthesize-controller',
  summary: 'Builds a small controller that keeps the rules, or shrinks the one that is given.',
  needs: ['control'],
  provides: ['hardware'],
  invalidates: ['verification'],
  options: {
    type: 'object',
    properties: {
      dontCares: {
        type: 'boolean',
        default: true,
        description: 'Without them, it pulses each output as early as it can.',
      },
    },
  },
  run(design, context) {
    const { plain, best } = bounded('skip this step, or split it', () =>
      synthesizeController(design.control!, nameOf(design, 'control'), context.options.dontCares),
    );
    design.hardware = { top: best.module.name, modules: [best.module] };
    context.metric('statesBefore', plain.states);
    context.metric('statesAfter', best.states);
    context.metric('literalsBefore', plain.literals);
    context.metric('literalsAfter', best.literals);
  },
});

export const containmentPass = definePass({
  name: 'check-containment',
  summary:
    'Proves that the hardware, or else the given controller, keeps the rules, or gives a shortest trace that breaks one.',
  needs: ['control'],
  run({ control, hardware }, context) {
    if (!hardware && !control!.controller) return;
    const product = productOf(control!, true);
    const found = bounded('split it', () =>
      findCounterExample(
        product,
        hardware
          ? driverOfModule(product, moduleNamed(hardware, hardware.top))
          : driverOfAutomaton(product, control!.controller!),
      ),
    );
    if (!found) return void (hardware && context.metric('provedRules', product.monitors.length));
    const terminals = [...product.terminals.keys()];
    const rows = found.cycles.map((ones) => terminals.map((name) => Number(ones.includes(name))));
    context.writeFile('counter-example.csv', writeCsv(terminals, rows));
    throw breachOf(found, control!);
  },
});

function breachOf({ cycles, broken }: CounterExample, { controller }: Control): CheckError {
  const notes = cycles
    .map((ones, cycle) => ({ message: `cycle ${cycle}: ${ones.join(', ') || 'all 0'}` }))
    .slice(-MOST_CYCLES_SHOWN);
  const fault = broken
    ? `breaks the rule '${broken.name}'`
    : 'has no transition for an input that may come';
  return new CheckError(
    `in cycle ${cycles.length - 1} the controller ${fault}`,
    (broken ?? controller)?.location,
    notes,
  );
}

export const monitorEmitter: Emitter = {
  name: 'emit-monitors',
  summary: 'Writes NAME_monitor.v, a circuit whose output says whether the rules allow each cycle.',
  needs: ['control'],
  emit(design, context) {
    const module = bounded('split it', () =>
      logicOfMonitors(productOf(design.control!, true), nameOf(design, 'monitor')),
    );
    const hardware = { top: module.name, modules: [module] };
    context.writeFile(`${fileStem(hardware)}.v`, printVerilog(hardware));
  },
};
