import type { Design, Program, Ram, Synthesis } from '@cosyra/ir';
import {
  code,
  counted,
  foldable,
  formatNumber,
  markup,
  note,
  numberColumn,
  shorten,
  sumOf,
  table,
  textColumn,
} from '@cosyra/page';
import type { Content, Section, Tile } from '@cosyra/page';
import { MULTIPLIERS, type Inventory } from './inventory';
import { showPlace } from './sources';

export function resourceTiles({ memories, registers, operators }: Inventory): Tile[] {
  const multipliers = operators.find(({ kind }) => kind === MULTIPLIERS)?.count ?? 0;
  return [
    {
      label: 'Register bits',
      value: formatNumber(sumOf(registers, ({ width }) => width)),
      detail: counted(registers.length, 'register'),
    },
    {
      label: 'Memory bits',
      value: formatNumber(sumOf(memories, bitsOf)),
      detail: counted(memories.length, 'memory', 'memories'),
    },
    { label: 'Multipliers', value: formatNumber(multipliers) },
  ];
}

export function resourceSection(inventory: Inventory, { functions, synthesis }: Design): Section {
  const body = [
    note('As written in the Verilog, before logic synthesis.'),
    showMemories(inventory, functions),
    showUnits(inventory, synthesis),
    showRegisters(inventory, synthesis),
  ];
  return { title: 'Resources', body };
}

function bitsOf({ width, addressWidth }: Ram): number {
  return width * 2 ** addressWidth;
}

function showMemories({ memories }: Inventory, program: Program | undefined): Content {
  if (memories.length === 0) return undefined;
  const places = new Map(program?.memories.map(({ name, location }) => [name, location]));
  const describePorts = ({ ports }: Ram) =>
    ports
      .map(({ readData, write }) => (!write ? 'read' : readData ? 'read-write' : 'write'))
      .join(', ');
  const rows = memories.toSorted((one, other) => bitsOf(other) - bitsOf(one));
  return [
    markup`<h3>Memories</h3>`,
    table(rows, [
      textColumn('Name', ({ name }) => code(shorten(name, 60))),
      textColumn('Declared at', ({ location, origin = '' }) =>
        showPlace(location ?? places.get(origin)),
      ),
      textColumn('Kind', ({ ports }) => (ports.some(({ write }) => write) ? 'RAM' : 'ROM')),
      textColumn('Ports', describePorts),
      numberColumn('Words', ({ addressWidth }) => 2 ** addressWidth),
      numberColumn('Width', ({ width }) => width),
      numberColumn('Bits', bitsOf),
    ]),
  ];
}

function showUnits({ operators }: Inventory, synthesis: Synthesis | undefined): Content {
  if (operators.length === 0) return undefined;
  const units = synthesis?.units ?? [];
  const shared = table(units, [
    textColumn('Name', ({ name }) => code(shorten(name, 60))),
    textColumn('Kind', ({ kind }) => kind),
    numberColumn('Width', ({ width }) => width),
    numberColumn('Operations', ({ operations }) => operations.length),
  ]);
  const operations = counted(
    sumOf(units, (unit) => unit.operations.length),
    'operation',
  );
  return [
    markup`<h3>Units</h3>`,
    table(operators, [
      textColumn('Kind', ({ kind }) => kind),
      numberColumn('Count', ({ count }) => count),
      numberColumn('Widest', ({ widest }) => widest),
    ]),
    shared && foldable(`${operations} bound to ${counted(units.length, 'unit')}`, shared),
  ];
}

function showRegisters({ registers }: Inventory, synthesis: Synthesis | undefined): Content {
  if (registers.length === 0) return undefined;
  const bound = synthesis?.registers ?? [];
  const values = new Map(bound.map((register) => [register.name, register.values.length]));
  const summary = [
    counted(registers.length, 'register'),
    bound.length > 0 &&
      `; ${counted(sumOf(values.values(), Number), 'value')} bound to ${formatNumber(bound.length)} of them`,
  ];
  const rows = registers.toSorted((one, other) => other.width - one.width);
  const list = table(rows, [
    textColumn('Name', ({ name }) => code(shorten(name, 60))),
    numberColumn('Width', ({ width }) => width),
    numberColumn('Values', ({ name }) => values.get(name)),
  ]);
  return [markup`<h3>Registers</h3>`, foldable(summary, list)];
}
