import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  definePlugin,
  PROCESSOR_MODEL,
  type Context,
  type Emitter,
  type Service,
} from '@cosyra/core';
import {
  identifierOf,
  printBench,
  printFirmware,
  printMakefile,
  printPins,
  trialHooks,
  type Printable,
} from '@cosyra/firmware';
import type { ProcessorModel } from '@cosyra/ir';
import { writeCsv } from '@cosyra/page';
import { parse } from 'yaml';

function copyRuntime(name: string, context: Context): void {
  context.writeFile(name, readFileSync(join(context.home, 'libraries', 'runtime', name), 'utf8'));
}

function writeFirmware(firmware: Printable, context: Context): void {
  const { files, includes } = printFirmware(firmware);
  for (const [name, text] of files) context.writeFile(name, text);
  for (const name of includes) copyRuntime(name, context);
}

const emitSoftware: Emitter = {
  name: 'emit-software',
  summary:
    "Writes each processor's C and driver, the address map, and a Makefile that runs them with the Verilog.",
  needs: ['software', 'hardware'],
  automatic: 'on-success',
  emit({ software, hardware, threads }, context) {
    for (const firmware of software!.processors) writeFirmware(firmware, context);
    const rows = software!.processors.flatMap(({ name: processor, addresses }) =>
      addresses.map(({ name, address, words = 1, meaning = '' }) => [
        processor,
        name,
        `0x${address.toString(16)}`,
        words,
        meaning,
      ]),
    );
    context.writeFile(
      'addresses.csv',
      writeCsv(['processor', 'name', 'address', 'words', 'meaning'], rows),
    );
    const hooks = threads?.boundary && trialHooks(hardware!);
    context.writeFile('bench.cpp', printBench(hardware!, software!, hooks));
    if (hooks) copyRuntime('cosyra_trial.h', context);
    context.writeFile('bench.sv', printPins(hardware!));
    context.writeFile('Makefile', printMakefile(hardware!, software!));
    copyRuntime('cosyra_bench.h', context);
  },
};

const emitC: Emitter = {
  name: 'emit-c',
  summary: 'Writes the functions as TOP.c, which is a whole program with -DCOSYRA_MAIN.',
  needs: ['functions', 'memories-split'],
  emit({ functions: program }, context) {
    const name = program!.top === 'main' ? 'main' : identifierOf(program!.top);
    writeFirmware({ name, program: program! }, context);
  },
};

function processor(name: string, summary: string): Service<ProcessorModel> {
  return {
    ...{ token: PROCESSOR_MODEL, name, summary },
    create: ({ home }) => ({
      name,
      ...(parse(
        readFileSync(join(home, 'libraries', 'processors', `${name}.yaml`), 'utf8'),
      ) as Omit<ProcessorModel, 'name'>),
    }),
  };
}

export default definePlugin({
  name: 'emit-c',
  emitters: [emitSoftware, emitC],
  services: [
    {
      ...processor('rv32im', 'An in-order RISC-V core with multiplication and division.'),
      isDefault: true,
    },
    processor('dlx', 'The DLX of Gupta and De Micheli.'),
  ],
});
