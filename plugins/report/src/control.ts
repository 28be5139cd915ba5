/** The automata of the view `control`, and what became of them. */
import type { Design, EmitterContext } from '@cosyra/core';
import { acceptorsOf, formatLocation, type Acceptor } from '@cosyra/ir';
import {
  counted,
  formatNumber,
  numberColumn,
  shorten,
  table,
  textColumn,
  type Chapter,
  type Tile,
} from '@cosyra/page';

export function controlChapter(
  { control }: Design,
  { report: { metrics } }: EmitterContext,
): Chapter | undefined {
  if (!control) return undefined;
  const { reachableStates, bddNodes, statesBefore, statesAfter, literalsBefore, literalsAfter } =
    metrics;
  const tile = (label: string, value: number | undefined, detail: () => string): Tile[] =>
    value === undefined ? [] : [{ label, value: formatNumber(value), detail: detail() }];
  const tiles = [
    ...(bddNodes === undefined
      ? []
      : tile('Reachable states', reachableStates, () => counted(bddNodes, 'BDD node'))),
    ...tile('Controller states', statesAfter, () => `${formatNumber(statesBefore)} before`),
    ...tile('Literals', literalsAfter, () => `${formatNumber(literalsBefore)} before`),
  ];
  const body = table(acceptorsOf(control), [
    textColumn<Acceptor>('Rule', ({ name }) => shorten(name, 100)),
    textColumn<Acceptor>('Kept by', ({ isAssumed }) =>
      isAssumed ? 'the environment' : 'the controller',
    ),
    numberColumn<Acceptor>('States', ({ moves }) => moves.length),
    textColumn<Acceptor>('Source', ({ location }) => location && formatLocation(location)),
  ]);
  return { tiles, sections: [{ title: 'Rules', body }] };
}
