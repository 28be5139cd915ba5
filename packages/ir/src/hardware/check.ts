/** Checks hardware: first its shape, then each module, then what spans modules. */
import type { Problem } from '../diagnostics';
import { adviseName, namesOf, Problems } from '../records/names';
import { checkShape } from '../records/shape';
import { ModuleChecker } from './check-module';
import { orderNets, unfoldHierarchy } from './hierarchy';
import type { Hardware, Module } from './model';
import { HARDWARE_SHAPE } from './shape';

const MOST_NAMED_IN_A_CYCLE = 8;

export function checkHardware(hardware: Hardware): Problem[] {
  const malformed = checkShape(hardware, HARDWARE_SHAPE, 'hardware');
  if (malformed.length > 0) return malformed;
  const { top, modules } = hardware;
  const problems = new Problems();
  const byName = new Map(modules.map((module) => [module.name, module]));
  problems.addRepeats('module', modules);
  if (!byName.has(top)) {
    problems.add(() => `there is no top module '${top}'; ${adviseName(top, namesOf(modules))}`);
  }
  for (const module of modules) new ModuleChecker(module, byName, problems).check();
  if (problems.found.length === 0) checkContainment(modules, problems);
  if (problems.found.length === 0) checkCycles(hardware, problems);
  return problems.found;
}

function checkContainment(modules: Module[], problems: Problems): void {
  const endless = new Map(modules.map((module) => [module.name, module]));
  for (let before = Infinity; endless.size < before;) {
    before = endless.size;
    for (const { name, instances } of endless.values()) {
      if (!instances.some(({ module }) => endless.has(module))) endless.delete(name);
    }
  }
  for (const { name, location } of endless.values()) {
    problems.add(() => `the instances within the module '${name}' nest without end`, location);
  }
}

function checkCycles({ modules }: Hardware, problems: Problems): void {
  const contained = new Set(modules.flatMap(({ instances }) => instances.map((it) => it.module)));
  for (const root of modules.filter(({ name }) => !contained.has(name))) {
    const ordered = orderNets(unfoldHierarchy({ top: root.name, modules }));
    if ('order' in ordered) continue;
    const { cycle } = ordered;
    const names = cycle.map(({ scope, name }) => `'${[...scope.path, name].join('.')}'`);
    const shown =
      names.length > MOST_NAMED_IN_A_CYCLE
        ? [...names.slice(0, MOST_NAMED_IN_A_CYCLE), '...']
        : names;
    const wire = cycle[0].scope.module.wires.find(({ name }) => name === cycle[0].name);
    problems.add(
      () =>
        `in module ${root.name}, a combinational cycle needs a register: ${[...shown, names[0]].join(' reads ')}`,
      wire?.location ?? root.location,
    );
  }
}
