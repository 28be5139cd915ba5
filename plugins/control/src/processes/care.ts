/** Traverses all processes and their environment together, to find what can hold in each state. */
import { CheckError } from '@cosyra/core';
import { bitNamedBy, type Acceptor, type Block, type Func, type ProcessSystem } from '@cosyra/ir';
import { TransitionSystem, TRUE, type Bdd } from '@cosyra/solvers';
import { bitsOfValue, choose, equal } from '../symbolic/blast';
import { bitsFor, codeOf, Monitor } from '../symbolic/monitor';
import type { Abstraction, Effect } from './abstraction';

export interface CareSets {
  /** The values of registers and inputs with which each block can begin. */
  sets: Map<Block, Bdd>;
  /** Of the controllers, the exact registers and the environment together. */
  states: bigint;
}

interface Controller {
  variables: number[];
  first: Bdd;
  cycles: { block: Block; code: Bdd; effect: Effect }[];
}

export function findCareSets(
  abstraction: Abstraction,
  functions: Func[],
  ports: ProcessSystem,
  environment: Acceptor[],
): CareSets {
  const { manager, exact } = abstraction;
  const terminal = (name: string): Bdd => {
    const { port, bit } = bitNamedBy(name);
    return abstraction.valueOf(
      port,
      [...ports.inputs, ...ports.outputs].find((each) => each.name === port)!.width,
    )[bit];
  };
  const monitors = environment.map(
    (acceptor) =>
      new Monitor(manager, acceptor, {
        terminal,
        allocate: () => abstraction.allocateStateBit(),
        isDeterministic: true,
      }),
  );
  const controllers = functions.map((func) => controllerOf(abstraction, func));
  const state = [
    ...[...monitors, ...controllers].flatMap(({ variables }) => variables),
    ...[...exact.values()].flat(),
  ];
  const system = new TransitionSystem(manager, state, [
    ...monitors.map((monitor) => monitor.relation()),
    ...relationOf(abstraction, controllers),
  ]);
  const resets = [...exact.keys()].map(({ name, width, contents }) =>
    equal(manager, abstraction.valueOf(name, width), bitsOfValue(contents[0] ?? 0, width)),
  );
  const { reached } = system.traverse(
    manager.all([
      ...monitors.map(({ initial }) => initial),
      ...controllers.map(({ first }) => first),
      ...resets,
    ]),
  );
  if (monitors.length > 0 && system.preimage(TRUE, reached) !== reached) {
    throw new CheckError(
      'the environment can be left with no input that it allows; it must not restrict what the design does',
      environment[0].location,
    );
  }
  const possible = manager.all([reached, ...monitors.map((monitor) => monitor.valid())]);
  const sets = new Map<Block, Bdd>();
  for (const { cycles } of controllers) {
    const seen = new Set(
      cycles
        .flatMap(({ block, effect }) =>
          block.operations.flatMap(({ opcode, id }) =>
            opcode === 'load' ? effect.values.get(id)! : [],
          ),
        )
        .flatMap((bit) => [...manager.support(bit)]),
    );
    const unseen = manager.set(
      [...manager.support(possible)].filter((variable) => !seen.has(variable)),
    );
    for (const { block, code } of cycles)
      sets.set(block, manager.andExists(possible, code, unseen));
  }
  return { sets, states: manager.countAssignments(reached, state.length) };
}

function controllerOf(abstraction: Abstraction, { blocks: [entry, ...blocks] }: Func): Controller {
  const variables = Array.from({ length: bitsFor(blocks.length) }, () =>
    abstraction.allocateStateBit(),
  );
  const cycles = blocks.map((block, at) => ({
    block,
    code: codeOf(abstraction.manager, variables, at),
    effect: abstraction.effectOf(block),
  }));
  return {
    variables,
    cycles,
    first: cycles.find(({ block }) => block.label === entry.terminator.targets[0])!.code,
  };
}

/** One part for each bit of state. */
function relationOf(abstraction: Abstraction, controllers: Controller[]): Bdd[] {
  const { manager, exact } = abstraction;
  const become = (variables: number[], bits: Bdd[]): Bdd[] =>
    variables.map((variable, at) => manager.iff(manager.variable(variable + 1), bits[at]));
  const steps = controllers.flatMap(({ variables, cycles }) => {
    const numbers = new Map(cycles.map(({ block }, at) => [block.label, at]));
    const exitsWith = ({ exits }: Effect, bit: number): Bdd[] =>
      [...exits].filter(([label]) => (numbers.get(label)! >> bit) & 1).map(([, test]) => test);
    return become(
      variables,
      variables.map((_, bit) =>
        manager.any(
          cycles.map(({ code, effect }) => manager.and(code, manager.any(exitsWith(effect, bit)))),
        ),
      ),
    );
  });
  const cycles = controllers.flatMap((controller) => controller.cycles);
  const stores = [...exact].flatMap(([{ name, width }, variables]) =>
    become(
      variables,
      cycles.reduce(
        (rest, { code, effect: { stored } }) =>
          stored.has(name) ? choose(manager, code, stored.get(name)!, rest) : rest,
        abstraction.valueOf(name, width),
      ),
    ),
  );
  return [...steps, ...stores];
}
