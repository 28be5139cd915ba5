/** The modes of the configurable devices, and the service modules with their spares. */
import {
  code,
  formatNumber,
  note,
  numberColumn,
  shorten,
  sumOf,
  table,
  textColumn,
  type Section,
} from '@cosyra/page';
import type { JudgedSchedule } from '../tasks/judged-schedule';

export function deviceSections(schedule: JudgedSchedule): Section[] {
  return [...modeSection(schedule), ...spareSection(schedule)];
}

function modeSection({ platform, reboots }: JudgedSchedule): Section[] {
  const rows = platform.processors.flatMap(
    (device) => device.modes?.map((mode) => ({ device, mode })) ?? [],
  );
  if (rows.length === 0) return [];
  const body = table(rows, [
    textColumn('Device', ({ device }) => code(shorten(device.name, 40))),
    textColumn('Interface', ({ device }) =>
      [device.interface, device.chain].filter(Boolean).join(', '),
    ),
    textColumn('Mode', ({ mode }) => shorten(mode.name, 40)),
    numberColumn(
      'Reboots',
      ({ device, mode }) =>
        reboots.filter((each) => each.processor === device.name && each.mode === mode.name).length,
    ),
    textColumn('Tasks', ({ mode }) => shorten(mode.tasks.join(', '), 120)),
  ]);
  return [{ title: 'Modes', body }];
}

function spareSection({ platform: { processors }, downtime = 0 }: JudgedSchedule): Section[] {
  const names = new Set(
    processors.flatMap(({ name, module, spares }) => (spares ? (module ?? name) : [])),
  );
  if (names.size === 0) return [];
  const membersOf = (name: string) =>
    processors.filter((each) => (each.module ?? each.name) === name);
  const modules = table(
    [...names],
    [
      textColumn('Service module', (name) => code(shorten(name, 40))),
      textColumn('Processors', (name) =>
        shorten(
          membersOf(name)
            .map((each) => each.name)
            .join(', '),
          120,
        ),
      ),
      numberColumn('Spares', (name) => sumOf(membersOf(name), ({ spares = 0 }) => spares)),
    ],
  );
  return [
    {
      title: 'Spares',
      body: [
        modules,
        note(`No graph is down for more than ${formatNumber(downtime)} minutes a year.`),
      ],
    },
  ];
}
