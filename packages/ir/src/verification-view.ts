import type { Design, ViewDefinition } from './design';
import type { Problem } from './diagnostics';
import { BITS, fitsIn } from './functions/shape';
import type { Module, Ram, Register } from './hardware/model';
import { HARDWARE_SHAPE } from './hardware/shape';
import type { Bits } from './operators';
import { adviseName, namesOf, Problems } from './records/names';
import { printYaml } from './records/print-yaml';
import { YamlReader } from './records/read-yaml';
import { checkShape, INDEX, listOf, NAME, oneOf, record, tableOf } from './records/shape';
import type { ScalarShape } from './records/shape';
import type { ExpectedCall, PortTrace, Verification } from './verification';

const BYTES: ScalarShape = {
  kind: 'text',
  expected: 'text with one character to a byte',
  accepts: (value) => typeof value === 'string' && !/[\u0100-\uffff]/.test(value),
};

const WORDS = tableOf(listOf(BITS));

const CALL = record<ExpectedCall>(
  'a call',
  {
    inputs: tableOf(BITS),
    result: BITS,
    output: BYTES,
    cycles: INDEX,
    outputs: tableOf(BITS),
    given: WORDS,
    left: WORDS,
  },
  ['inputs', 'result', 'output'],
);

const TRACE = record<PortTrace>(
  'a trace',
  { inputs: listOf(NAME), outputs: listOf(NAME), rows: listOf(listOf(BITS)), cycles: INDEX },
  ['inputs', 'outputs', 'rows'],
);

const VERIFICATION_SHAPE = record<Verification>(
  'a verification',
  {
    stimuli: oneOf(['none', 'main', 'seed', 'vectors']),
    trace: TRACE,
    simulators: listOf(NAME),
    calls: listOf(CALL),
    finalContents: WORDS,
    profile: tableOf(tableOf(INDEX)),
  },
  ['stimuli', 'simulators', 'calls', 'finalContents'],
);

export const VERIFICATION_VIEW: ViewDefinition<Verification> = {
  dependsOn: ['hardware'],
  check: checkVerification,
  print: (verification) => printYaml(verification, VERIFICATION_SHAPE),
  parse: (text, origin) => new YamlReader(text, origin).read<Verification>(VERIFICATION_SHAPE),
  measure: ({ simulators, calls, trace }): Record<string, number> =>
    simulators.length === 0
      ? {}
      : { cycles: calls.reduce((sum, call) => sum + (call.cycles ?? 0), trace?.cycles ?? 0) },
};

function checkVerification(verification: Verification, { hardware }: Design): Problem[] {
  const malformed = checkShape(verification, VERIFICATION_SHAPE, 'verification');
  if (malformed.length > 0) return malformed;
  const problems = new Problems();
  if (verification.simulators.length > 0) {
    if (!hardware)
      problems.add(() => 'the verification names simulators, but there is no hardware');
    if (verification.calls.some((call) => !call.cycles)) {
      problems.add(() => 'the verification names simulators, so each call needs its cycles');
    }
  }
  // Broken hardware is for its own checker to report.
  if (hardware && checkShape(hardware, HARDWARE_SHAPE, 'hardware').length === 0) {
    const top = hardware.modules.find((module) => module.name === hardware.top);
    if (top !== undefined) checkAgainst(top, verification, problems);
  }
  return problems.found;
}

function checkAgainst(top: Module, verification: Verification, problems: Problems): void {
  const { calls, finalContents } = verification;
  const checkWords = <Holder extends { name: string; width: number }>(
    noun: string,
    holders: Holder[],
    name: string,
    words: Bits[],
  ): Holder | undefined => {
    const holder = holders.find((candidate) => candidate.name === name);
    if (holder === undefined) {
      const advice = (): string => adviseName(name, namesOf(holders));
      problems.add(
        () => `the verification names '${name}', which is no ${noun} of ${top.name}; ${advice()}`,
      );
    } else if (!words.every((word) => fitsIn(word, holder.width))) {
      problems.add(
        () => `the verification has a value for '${name}' that exceeds ${holder.width} bits`,
      );
    }
    return holder;
  };

  if (top.protocol !== 'call' && calls.length > 0) {
    problems.add(() => `the verification calls ${top.name}, which lacks the call protocol`);
  }
  const inputs = top.ports.filter((port) => port.direction === 'input' && port.name !== 'start');
  const hasResult = top.ports.some((port) => port.name === 'result');
  const checkContents = (
    noun: string,
    storage: (Ram | Register)[],
    contents: Record<string, Bits[]> = {},
  ): void => {
    for (const [name, words] of Object.entries(contents)) {
      const holder = checkWords(noun, storage, name, words);
      const depth = holder && ('addressWidth' in holder ? 2 ** holder.addressWidth : 1);
      if (depth !== undefined && words.length > depth) {
        problems.add(
          () => `the verification has ${words.length} words for '${name}', which holds ${depth}`,
        );
      }
    }
  };
  for (const call of calls) {
    for (const [name, value] of Object.entries(call.outputs ?? {}))
      checkWords('port', top.ports, name, [value]);
    for (const words of [call.given, call.left])
      checkContents('external memory', top.externalMemories ?? [], words);
    for (const [name, value] of Object.entries(call.inputs))
      checkWords('argument', inputs, name, [value]);
    if (hasResult) checkWords('port', top.ports, 'result', [call.result]);
  }
  const { trace } = verification;
  const traced = trace ? [...trace.inputs, ...trace.outputs] : [];
  if (trace?.rows.some((row) => row.length !== traced.length))
    problems.add(() => 'each row of the trace needs one value for each port');
  else
    traced.forEach((name, at) =>
      checkWords(
        'port',
        top.ports,
        name,
        trace!.rows.map((row) => row[at]),
      ),
    );
  checkContents('memory or register', [...top.memories, ...top.registers], finalContents);
}
