/** The software's side of a partitioned program, with a driver in place of what went to hardware. */
import { CONTROL_BITS, CONTROL_REGISTERS, STATUS_BITS, type Field } from '@cosyra/bus';
import {
  identifierOf,
  linkProgram,
  namesBeside,
  readWords,
  Routine,
  wordsIn,
  writeWords,
} from '@cosyra/firmware';
import {
  Builder,
  constant,
  functionNamed,
  indexWidth,
  isAccess,
  isRegister,
  splitBlock,
  stemOf,
  ValueTable,
} from '@cosyra/ir';
import type {
  Firmware,
  Func,
  MappedRegister,
  Memory,
  NameSupply,
  Operand,
  Program,
} from '@cosyra/ir';
import { tidy } from '@cosyra/transform';
import { argumentName, COMMAND, type Accelerator } from './accelerator';

export type Completion = 'poll' | 'interrupt';

export type Driven = Pick<Firmware, 'program' | 'driver' | 'addresses'>;

export function driveAccelerator(
  original: Program,
  accelerator: Accelerator,
  completion: Completion,
): Driven {
  const program = structuredClone(original);
  const names = namesBeside(program);
  const stubs = accelerator.entries.map((entry, command) =>
    stubOf(entry, command, accelerator, completion),
  );
  const own = program.functions.filter((func) => !stubs.some(({ name }) => name === func.name));
  const accessors = program.memories.flatMap((memory) => {
    const window = accelerator.windows.get(memory.name);
    return window ? redirect(own, memory, window, names) : [];
  });
  if (completion === 'interrupt') enableInterrupt(functionNamed(program, program.top));
  const driver = [...stubs, ...accessors];
  driver.forEach(tidy);
  return {
    program: linkProgram({ memories: program.memories, functions: [...own, ...driver] }, [
      program.top,
    ]),
    driver: driver.map(({ name }) => name),
    addresses: addressesOf(accelerator),
  };
}

function stubOf(
  entry: Func,
  command: number,
  { registers }: Accelerator,
  completion: Completion,
): Func {
  const { name, parameters, resultWidth, location } = entry;
  const routine = new Routine(name, structuredClone(parameters), resultWidth);
  const addressOf = (port: string): number | undefined =>
    registers.find((field) => field.name === port)?.address;
  const selector = addressOf(`arg_${COMMAND}`);
  if (selector !== undefined) routine.primitive('cosyra_write', selector, 0, command);
  parameters.forEach(({ id }, at) =>
    writeWords(routine, addressOf(`arg_${argumentName(at)}`)!, 0, id),
  );
  routine.primitive('cosyra_write', CONTROL_REGISTERS.control, 0, CONTROL_BITS.start);
  const isBusy = (): Operand => {
    if (completion === 'interrupt') routine.primitive('cosyra_await');
    const status = routine.primitive('cosyra_read', CONTROL_REGISTERS.status, 0);
    return routine.code.binary('eq', routine.code.binary('and', status, STATUS_BITS.done), 0);
  };
  routine.while(isBusy);
  const result =
    resultWidth > 0 ? readWords(routine, addressOf('result')!, 0, resultWidth) : undefined;
  return { ...routine.finish(result), inline: 'always', ...(location && { location }) };
}

/** Turns each access of a shared memory into a call. Returns the two functions. */
function redirect(
  functions: Func[],
  memory: Memory,
  { address, stride }: Field,
  names: NameSupply,
): Func[] {
  const { width, depth } = memory;
  const index = isRegister(memory) ? [] : [{ id: 'index', width: indexWidth(depth) }];
  const getter = new Routine(names.fresh(`get_${stemOf(memory.name)}`), index, width);
  const setter = new Routine(names.fresh(`set_${stemOf(memory.name)}`), [
    ...structuredClone(index),
    { id: 'value', width },
  ]);
  const first = (routine: Routine): Operand | number =>
    index.length > 0 ? routine.code.binary('mul', routine.fit('index', 32), stride! / 4) : 0;
  const word = readWords(getter, address, first(getter), width);
  writeWords(setter, address, first(setter), 'value');
  const [get, set] = [getter.finish(word), setter.finish()].map((func): Func => ({
    ...func,
    inline: 'always',
  }));
  for (const func of functions) branchAroundStores(func, memory);
  for (const { operations } of functions.flatMap(({ blocks }) => blocks)) {
    operations.forEach((operation, at) => {
      if (!isAccess(operation) || operation.memory !== memory.name) return;
      const { id, opcode, width, operands, location } = operation;
      const callee = (opcode === 'load' ? get : set).name;
      operations[at] = {
        id,
        opcode: 'call',
        callee,
        width,
        operands: operands.slice(1 - index.length),
        ...(location && { location }),
      };
    });
  }
  return [get, set];
}

/** A call cannot have a guard. */
function branchAroundStores(func: Func, { name }: Memory): void {
  const values = new ValueTable(func);
  for (const block of [...func.blocks]) {
    for (let at = block.operations.length - 1; at >= 0; at--) {
      const store = block.operations[at];
      if (store.opcode !== 'store' || store.memory !== name || store.guard === undefined) continue;
      const rest = splitBlock(func, block, at + 1, values.freshLabel('join'));
      const guarded = splitBlock(func, block, at, values.freshLabel('then'));
      block.terminator = {
        kind: 'branch',
        operand: store.guard,
        targets: [guarded.label, rest.label],
      };
      delete store.guard;
    }
  }
}

function enableInterrupt(top: Func): void {
  const builder = new Builder(new ValueTable(top));
  const operands = [CONTROL_REGISTERS.interruptEnable, 0, 1].map((value) => constant(32, value));
  builder.emit({ opcode: 'call', callee: 'cosyra_write', width: 0, operands });
  top.blocks[0].operations.unshift(...builder.operations);
}

function addressesOf({ entries, registers, windows, hardware }: Accelerator): MappedRegister[] {
  const { control, status, interruptEnable } = CONTROL_REGISTERS;
  const commands = entries.map(({ name }, at) => `${at} for ${name}`).join(', ');
  const depthOf = (name: string): number =>
    2 ** hardware.modules[0].memories.find((ram) => ram.name === name)!.addressWidth;
  return [
    { name: 'bus_control', address: control, meaning: '1 starts a call' },
    { name: 'bus_status', address: status, meaning: 'bit 0 is busy, and bit 1 done' },
    {
      name: 'bus_interrupt_enable',
      address: interruptEnable,
      meaning: '1 lets the interrupt follow done',
    },
    ...registers.map(({ name, address, width }) => ({
      ...{ name: `bus_${name.replace(/^arg_/, '')}`, address, words: wordsIn(width) },
      meaning: name === `arg_${COMMAND}` ? commands : `${width} bits`,
    })),
    ...[...windows.values()].map(({ name, address, width, stride }) => ({
      ...{ name: `shared_${identifierOf(name)}`, address, words: (depthOf(name) * stride!) / 4 },
      meaning: `${width} bits in every ${stride} bytes`,
    })),
  ];
}
