/** Runs a module of the `call` protocol on every second, third or later edge, as a lower voltage requires. */
import {
  allOf,
  apply,
  assign,
  indexWidth,
  literal,
  onlyIf,
  signal,
  visitStatements,
} from '@cosyra/ir';
import type { Expression, Module, Signal } from '@cosyra/ir';

/**
 * The result has the same ports, and takes `divisor` times as long from `start` to `done`. Every
 * path in it has that many cycles to settle, apart from those from `start`.
 */
export function slowDown(original: Module, divisor: number): Module {
  if (divisor === 1) return original;
  // Unlike a clone, this copy shares no expression between two places.
  const module = JSON.parse(JSON.stringify(original)) as Module;
  // No name from a source has a blank.
  const [beat, ticks, ticked] = [
    signal('slow beat', indexWidth(divisor)),
    signal('slow ticks', 1),
    signal('slow ticked', 1),
  ];
  const always = [
    assign(
      beat,
      apply('select', beat.width, [
        ticks,
        literal(beat.width, divisor - 1),
        apply('sub', beat.width, [beat, literal(beat.width, 1)]),
      ]),
    ),
    assign(ticked, ticks),
  ];
  module.registers.push(...[beat, ticked].map(({ name, width }) => ({ name, width, reset: '0' })));

  for (const { width, ports } of [...module.memories, ...(module.externalMemories ?? [])]) {
    for (const { readData } of ports) {
      if (readData === undefined) continue;
      // A RAM reads at every edge, so its word is kept for the rest of the long cycle.
      const [steady, kept] = [
        signal(`${readData} steady`, width),
        signal(`${readData} kept`, width),
      ];
      redirect(module, readData, steady.name);
      module.wires.push({
        name: steady.name,
        value: apply('select', width, [ticked, signal(readData, width), kept]),
      });
      module.registers.push({ name: kept.name, width, reset: '0' });
      always.push(assign(kept, steady));
    }
  }
  for (const { write } of module.memories.flatMap(({ ports }) => ports))
    if (write) write.enable = allOf([ticks, write.enable]);
  const enables = (module.externalMemories ?? []).flatMap(({ ports }) =>
    ports.flatMap(({ write }) => (write ? (write.enable as Signal).name : [])),
  );
  for (const name of ['done', ...enables]) gate(module, name, ticks);

  const isDue = apply('eq', 1, [beat, literal(beat.width, 0)]);
  module.wires.push({ name: ticks.name, value: apply('or', 1, [signal('start', 1), isDue]) });
  module.clocked = [...onlyIf(ticks, module.clocked), ...always];
  return module;
}

/** Has all that reads one signal within the module read another. */
function redirect({ wires, memories, instances, clocked }: Module, from: string, to: string): void {
  const visit = (part: unknown): void => {
    if (typeof part !== 'object' || part === null) return;
    const expression = part as Expression;
    if (expression.kind === 'signal' && expression.name === from) expression.name = to;
    else Object.values(part).forEach(visit);
  };
  visit([wires, memories, instances, clocked]);
}

/** Lets an output be 1 only in the last part of a long cycle. */
function gate(module: Module, name: string, ticks: Signal): void {
  const inner = signal(`${name} slow`, 1);
  redirect(module, name, inner.name);
  visitStatements(module.clocked, (statement) => {
    if (statement.kind === 'assign' && statement.register === name) statement.register = inner.name;
  });
  [...module.wires, ...module.registers].find((each) => each.name === name)!.name = inner.name;
  module.wires.push({ name, value: allOf([ticks, inner]) });
}
