import type { ExpectedCall, Verification } from '@cosyra/ir';
import {
  code,
  counted,
  foldable,
  markup,
  numberColumn,
  shorten,
  table,
  textColumn,
} from '@cosyra/page';
import type { Section, Tile } from '@cosyra/page';
import { traceSection } from './trace';

const MOST_CALLS = 10;
const LONGEST_OUTPUT = 4000;

const STIMULI: Record<Verification['stimuli'], string> = {
  none: '',
  main: " with the arguments that the program's main passes",
  seed: ' with arguments drawn from the seed',
  vectors: '',
};

export function verificationTile(
  verification: Verification | undefined,
  failed: boolean,
  provedRules?: number,
): Tile {
  const label = 'Verification';
  // A failed run may have passed one simulator and not the next, so it never counts as verified.
  if (failed) return { label, value: 'not verified', detail: 'the run failed', tone: 'bad' };
  if (provedRules !== undefined)
    return {
      label,
      value: 'proved',
      detail: `it keeps ${counted(provedRules, 'rule')}`,
      tone: 'good',
    };
  if (!verification?.simulators.length) {
    return { label, value: 'not verified', detail: 'no simulator has run it' };
  }
  return { label, value: 'passed', detail: verification.simulators.join(', '), tone: 'good' };
}

export function verificationSection(verification: Verification | undefined): Section[] {
  if (!verification) return [];
  if (verification.trace) return traceSection(verification, verification.trace);
  const { calls, stimuli, simulators, finalContents } = verification;
  const memories = counted(Object.keys(finalContents).length, 'memory', 'memories');
  const outcome =
    simulators.length > 0
      ? `In simulation (${simulators.join(', ')}), the hardware agreed on results, on output, and on the final contents of ${memories}.`
      : 'No simulator has confirmed that the hardware agrees.';
  const bytes = calls.map(({ output }) => output.slice(0, LONGEST_OUTPUT + 1)).join('');
  const output = shorten(Buffer.from(bytes, 'latin1').toString(), LONGEST_OUTPUT);
  const columns = [
    textColumn<ExpectedCall>('Arguments', describeArguments),
    textColumn<ExpectedCall>('Result (unsigned)', ({ result }) => code(shorten(result, 80))),
    numberColumn<ExpectedCall>('Cycles', ({ cycles }) => cycles),
  ];
  const body = [
    markup`<p>The interpreter ran ${counted(calls.length, 'call')}${STIMULI[stimuli]}. ${outcome}</p>`,
    table(calls, columns, MOST_CALLS),
    output && foldable('Output', markup`<pre>${output}</pre>`),
  ];
  return [{ title: 'Verification', body }];
}

function describeArguments({ inputs }: ExpectedCall) {
  const list = Object.entries(inputs).map(([name, value]) => `${name} = ${value}`);
  return list.length > 0 && code(shorten(list.join(', '), 200));
}
