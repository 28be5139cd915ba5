import { CheckError, definePass, InputError } from '@cosyra/core';
import { checkUnitLibrary, dataflowCriticalPath, parseUnitLibrary } from '@cosyra/ir';
import type { Dataflow, UnitLibrary } from '@cosyra/ir';

interface UnitOptions {
  library?: string;
  units?: string;
  latency?: number;
}

/** The model under which the ExPRESS graphs are usually scheduled. */
const DEFAULT_LIBRARY: UnitLibrary = {
  kinds: [{ name: 'MUL', operators: ['mul', 'div'], cycles: 2 }, { name: 'ALU' }],
};

export const buildUnits = definePass<UnitOptions>({
  name: 'build-units',
  summary:
    'Sets the kinds of unit that run a data-flow graph, and the limits on them or on latency.',
  needs: ['dataflow'],
  provides: ['units'],
  invalidates: ['timetable'],
  options: {
    type: 'object',
    properties: {
      library: { type: 'string', format: 'path', description: 'The kinds of unit, as YAML.' },
      units: { type: 'string', description: 'The most units of each kind, as in MUL=2,ALU=1.' },
      latency: { type: 'integer', minimum: 1, description: 'The most cycles.' },
    },
  },
  run(design, context) {
    const { library: path, units = '', latency } = context.options;
    const library = path
      ? parseUnitLibrary(context.readFile(path).text, { file: path, line: 1 })
      : (design.units ?? structuredClone(DEFAULT_LIBRARY));
    setLimits(library, units);
    if (latency !== undefined) library.latency = latency;
    const [first, ...others] = checkUnitLibrary(library, design.dataflow);
    if (first) throw new InputError(first.message, first.location, others);
    checkLatency(design.dataflow!, library);
    design.units = library;
  },
});

function setLimits({ kinds }: UnitLibrary, text: string): void {
  for (const entry of text.split(/[,;+]/).filter((each) => each.trim())) {
    const [, name, count] = /^\s*(.+?)\s*=\s*([1-9]\d*)\s*$/.exec(entry) ?? [];
    if (!name)
      throw new InputError(`'${entry}' is no limit on units; write KIND=N, with N at least 1`);
    const kind =
      kinds.find((each) => each.name === name) ??
      kinds.find((each) => each.name.toLowerCase() === name.toLowerCase());
    if (!kind) {
      const known = kinds.map((each) => each.name).join(', ');
      throw new InputError(`there is no kind of unit '${name}'; the kinds are ${known}`);
    }
    kind.limit = Number(count);
  }
}

function checkLatency(graph: Dataflow, library: UnitLibrary): void {
  const { path, cycles } = dataflowCriticalPath(graph, library);
  if (cycles <= (library.latency ?? Infinity)) return;
  const names = path.map(({ name }) => name).join(' -> ');
  throw new CheckError(
    `the path ${names} takes ${cycles} cycles, more than the latency of ${library.latency}; set latency=${cycles} or more`,
    path[0].location,
  );
}
