import type { ViewDefinition } from '../design';
import { InputError, type Problem } from '../diagnostics';
import { adviseName, Problems } from '../records/names';
import { printYaml } from '../records/print-yaml';
import { YamlReader, type TextOrigin } from '../records/read-yaml';
import {
  checkShape,
  FLAG,
  listOf,
  LOCATION,
  NAME,
  record,
  type ScalarShape,
} from '../records/shape';
import { acceptorOf, acceptorsOf } from './automata';
import { isTerminalName } from './guards';
import type { Activation, Automaton, Control, Exclusion, PulseInterval, Transition } from './model';

/** An interval has a state for each of its cycles. */
const MOST_CYCLES = 4096;

const TERMINAL: ScalarShape = {
  kind: 'text',
  expected: 'the name of a terminal, such as go or mode[3]',
  accepts: (value) => typeof value === 'string' && isTerminalName(value),
};
const CYCLES: ScalarShape = {
  kind: 'number',
  expected: `a whole number from 0 to ${MOST_CYCLES}`,
  accepts: (value) => Number.isInteger(value) && Number(value) >= 0 && Number(value) <= MOST_CYCLES,
};
const RULE = { assumed: FLAG, location: LOCATION };

const INTERVAL = record<PulseInterval>(
  'an interval',
  { from: TERMINAL, to: TERMINAL, least: CYCLES, most: CYCLES, if: NAME, ...RULE },
  ['from', 'to'],
);
const TRANSITION = record<Transition>(
  'a transition',
  { from: NAME, when: NAME, to: NAME, location: LOCATION },
  ['from', 'to'],
);
const AUTOMATON = record<Automaton>(
  'an automaton',
  { name: NAME, initial: listOf(NAME), transitions: listOf(TRANSITION), ...RULE },
  ['name', 'transitions'],
);
const SHAPE = record<Control>('a control specification', {
  name: NAME,
  outputs: listOf(TERMINAL),
  internal: listOf(TERMINAL),
  edges: listOf(INTERVAL),
  delays: listOf(INTERVAL),
  activations: listOf(
    record<Activation>(
      'an activation',
      { from: listOf(TERMINAL), to: TERMINAL, rearm: TERMINAL, ...RULE },
      ['from', 'to'],
    ),
  ),
  exclusions: listOf(record<Exclusion>('an exclusion', { of: listOf(TERMINAL), ...RULE }, ['of'])),
  automata: listOf(AUTOMATON),
  controller: AUTOMATON,
});

export function parseControl(text: string, origin: TextOrigin): Control {
  return new YamlReader(text, origin).read(SHAPE);
}

export function checkControl(control: Control): Problem[] {
  const malformed = checkShape(control, SHAPE, 'control');
  if (malformed.length > 0) return malformed;
  const problems = new Problems();
  checkRules(control, problems);
  if (problems.found.length > 0) return problems.found;
  try {
    checkTerminals(control, problems);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    problems.add(() => error.message, error.location);
  }
  return problems.found;
}

function checkRules(
  { edges = [], delays = [], activations = [], automata = [], controller }: Control,
  problems: Problems,
): void {
  for (const { from, to, least = 0, most = Infinity, location } of [...edges, ...delays]) {
    if (least > most)
      problems.add(() => `at least ${least} cycles cannot be at most ${most}`, location);
    if (from === to)
      problems.add(() => `an interval needs two terminals, not '${from}' twice`, location);
  }
  for (const { from, location } of activations)
    if (from.length === 0)
      problems.add(() => 'an activation needs a terminal to come from', location);
  for (const { name, initial, transitions, location } of [
    ...automata,
    ...(controller ? [controller] : []),
  ]) {
    const states = [...new Set(transitions.flatMap(({ from, to }) => [from, to]))];
    if (transitions.length === 0 || initial?.length === 0)
      problems.add(
        () => `the automaton '${name}' needs a transition and an initial state`,
        location,
      );
    for (const state of initial ?? [])
      if (!states.includes(state))
        problems.add(() => `there is no state '${state}'; ${adviseName(state, states)}`, location);
  }
}

function checkTerminals(control: Control, problems: Problems): void {
  const { outputs = [], internal = [], controller } = control;
  const known = new Set(acceptorsOf(control).flatMap(({ terminals }) => terminals));
  if (known.size === 0) problems.add(() => 'no rule speaks of any terminal');
  problems.addRepeats(
    'output',
    outputs.map((name) => ({ name })),
  );
  for (const name of [...outputs, ...(controller ? acceptorOf(controller).terminals : [])]) {
    if (!known.has(name))
      problems.add(
        () => `no rule speaks of '${name}'; ${adviseName(name, [...known])}`,
        outputs.includes(name) ? undefined : controller?.location,
      );
  }
  for (const name of internal)
    if (!outputs.includes(name))
      problems.add(() => `'${name}' is internal, so it must be among the outputs`);
}

export const CONTROL_VIEW: ViewDefinition<Control> = {
  print: (control) => printYaml(control, SHAPE),
  parse: parseControl,
  check: checkControl,
};
