/** The top level of a chip: its tiles on a fabric. */
import type { Module } from '@cosyra/ir';
import { moduleFromText, portLine } from '../shell';
import { all, instanceOf, output } from './text';

/**
 * The tiles come in the order of their numbers. Each port `x` of a tile's processor becomes `NAME_x`.
 * `idle` is 1 while nothing changes without one of those.
 */
export function chipTop(
  name: string,
  fabric: Module,
  tiles: { name: string; module: Module }[],
): Module {
  const lines = tiles.flatMap(({ name: tile, module }, number) => {
    const outer = module.ports.filter(
      (port) => port.name.startsWith('s_axi_') || port.name === 'interrupt',
    );
    const driverOf = (port: string): string => {
      if (port === 'out_ready') return `fabric_from_tile${number}_ready`;
      return port.startsWith('in_')
        ? `fabric_to_tile${number}_${port.slice('in_'.length)}`
        : `${tile}_${port}`;
    };
    return [
      instanceOf(module, `tile${number}`, driverOf),
      ...outer.map((port) =>
        port.direction === 'input'
          ? portLine({ ...port, name: `${tile}_${port.name}` })
          : output(`${tile}_${port.name}`, port.width, `tile${number}_${port.name}`),
      ),
    ];
  });
  const joined = instanceOf(fabric, 'fabric', (port) => port.replace(/^from_(tile\d+)/, '$1_out'));
  const idle = output(
    'idle',
    1,
    all(['fabric_idle', ...tiles.map((_, number) => `tile${number}_idle`)]),
  );
  return {
    ...moduleFromText(name, [...lines, joined, idle].join('\n')),
    comment: 'the chip, without its processors',
  };
}
