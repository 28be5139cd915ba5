import { Builder, constant, countUses, POINTER_WIDTH, replaceUses, ValueTable } from '@cosyra/ir';
import type { Func, Operand, ValueId } from '@cosyra/ir';
import type { Signature } from './llvm/syntax';
import type { Objects } from './objects';

/** Hardware has no command line. `argv` holds the program's name alone, and `envp` nothing. */
export function supplyCommandLine(main: Func, { parameters }: Signature, objects: Objects): void {
  const uses = countUses(main);
  const used = main.parameters.filter(
    ({ id }, at) => parameters[at]?.type.kind === 'pointer' && uses.has(id),
  );
  if (used.length === 0) return;
  const text = [...Buffer.from('main')].map(String);
  const name = objects.allocate('program_name', {
    kind: 'array',
    count: text.length + 1,
    element: { kind: 'integer', width: 8 },
  });
  const list = objects.allocate('argv', { kind: 'array', count: 2, element: { kind: 'pointer' } });
  name.contents = text;
  Object.assign(list, { contents: [`${name.address}`], pointsTo: [name.name] });
  const builder = new Builder(new ValueTable(main));
  const first = builder.emit({
    opcode: 'address',
    width: POINTER_WIDTH,
    operands: [],
    memory: list.name,
  });
  const operands = [first, constant(POINTER_WIDTH, POINTER_WIDTH / 8)];
  const end = builder.emit({ opcode: 'offset', width: POINTER_WIDTH, operands });
  replaceUses(
    main,
    new Map<ValueId, Operand>(used.map((it) => [it.id, it === main.parameters[1] ? first : end])),
  );
  main.blocks[0].operations.unshift(...builder.operations);
}
