/** Spells out every rule of the view as an automaton. */
import type { Location } from '../diagnostics';
import { parseGuard, terminalsIn, type Guard } from './guards';
import type { Activation, Automaton, Control, Exclusion, PulseInterval, Transition } from './model';

/** An automaton with its states numbered and its guards parsed. */
export interface Acceptor {
  name: string;
  isAssumed: boolean;
  initial: number[];
  /** For each state. */
  moves: { guard: Guard; to: number }[][];
  terminals: string[];
  location?: Location;
}

/** Without the controller. */
export function acceptorsOf({
  edges = [],
  delays = [],
  activations = [],
  exclusions = [],
  automata = [],
}: Control): Acceptor[] {
  return [
    ...[...edges, ...delays].map(intervalAutomaton),
    ...activations.map(activationAutomaton),
    ...exclusions.map(exclusionAutomaton),
    ...automata,
  ].map(acceptorOf);
}

export function acceptorOf({
  name,
  assumed = false,
  initial,
  transitions,
  location,
}: Automaton): Acceptor {
  const numbers = new Map(
    [...new Set(transitions.flatMap(({ from, to }) => [from, to]))].map((state, at) => [state, at]),
  );
  const moves = [...numbers].map((): Acceptor['moves'][number] => []);
  for (const { from, when = '1', to, location: own } of transitions)
    moves[numbers.get(from)!].push({
      guard: parseGuard(when, own ?? location),
      to: numbers.get(to)!,
    });
  const terminals = [...new Set(moves.flat().flatMap(({ guard }) => terminalsIn(guard)))];
  return {
    name,
    isAssumed: assumed,
    initial: initial?.map((state) => numbers.get(state)!) ?? [0],
    moves,
    terminals,
    location,
  };
}

/** State `k` means that `k` cycles have passed since the pulse. Without a bound, the last one waits. */
function intervalAutomaton({
  from,
  to,
  least = 0,
  most,
  if: guard,
  assumed,
  location,
}: PulseInterval): Automaton {
  // Alone, so that a fault is shown in the author's own words.
  if (guard !== undefined) parseGuard(guard, location);
  const pulse = guard === undefined ? from : `(${from} & (${guard}))`;
  const last = most ?? Math.max(least, 1);
  const transitions: Transition[] = [{ from: '0', when: `!${pulse} & !${to}`, to: '0' }];
  if (least === 0) transitions.push({ from: '0', when: `${pulse} & ${to}`, to: '0' });
  if (last > 0) transitions.push({ from: '0', when: `${pulse} & !${to}`, to: '1' });
  for (let state = 1; state <= last; state++) {
    if (state >= least) transitions.push({ from: `${state}`, when: `!${pulse} & ${to}`, to: '0' });
    if (state < last || most === undefined)
      transitions.push({
        from: `${state}`,
        when: `!${pulse} & !${to}`,
        to: `${Math.min(state + 1, last)}`,
      });
  }
  const bounds =
    most === undefined ? `${least} or more` : least === most ? `${most}` : `${least} to ${most}`;
  return { name: `${to} follows ${from} by ${bounds}`, assumed, transitions, location };
}

function activationAutomaton({ from, to, rearm, assumed, location }: Activation): Automaton {
  const any = `(${from.join(' | ')})`;
  const [fires, waits] = [`${any} & ${to}`, `!${any} & !${to}`];
  const transitions: Transition[] =
    rearm === undefined
      ? [{ from: 'armed', when: `${fires} | ${waits}`, to: 'armed' }]
      : [
          { from: 'fired', when: `!${rearm} & !${to} | ${rearm} & ${fires}`, to: 'fired' },
          { from: 'fired', when: `${rearm} & ${waits}`, to: 'armed' },
          { from: 'armed', when: fires, to: 'fired' },
          { from: 'armed', when: waits, to: 'armed' },
        ];
  return { name: `${to} comes with ${from.join(' or ')}`, assumed, transitions, location };
}

function exclusionAutomaton({ of, assumed, location }: Exclusion): Automaton {
  return {
    name: `at most one of ${of.join(', ')}`,
    assumed,
    transitions: [{ from: 'any', when: atMostOne(of), to: 'any' }],
    location,
  };
}

/** A guard, by halves, so that its length stays near linear. */
export function atMostOne(terminals: readonly string[]): string {
  if (terminals.length < 2) return '1';
  const halves = [
    terminals.slice(0, terminals.length >> 1),
    terminals.slice(terminals.length >> 1),
  ];
  return `(${halves.map(atMostOne).join(' & ')} & !(${halves.map((half) => `(${half.join(' | ')})`).join(' & ')}))`;
}
