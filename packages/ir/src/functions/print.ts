/** Writes the text form of a program. docs/ir.md gives the grammar. */
import type { Location } from '../diagnostics';
import { formatToText } from '../format';
import { nameToText } from '../text/scanner';
import type {
  Block,
  Func,
  LoopHint,
  Memory,
  Operand,
  Operation,
  Partition,
  Phi,
  Program,
  Terminator,
} from './model';
import { isConstant } from './values';

export function printProgram({ top, memories, functions, hints = [] }: Program): string {
  const head = [
    `top ${nameToText(top)}`,
    ...memories.map(printMemory),
    ...hints.map(printHint),
  ].join('\n');
  return `${[head, ...functions.map(printFunction)].join('\n\n')}\n`;
}

/** One operation, without its location. */
export function printOperation(operation: Operation): string {
  const { id, width, opcode, operands, guard } = operation;
  const condition = guard === undefined ? '' : ` if ${printOperand(guard)}`;
  const applied = `${opcode}${attributeOf(operation)}(${operands.map(printOperand).join(', ')})`;
  return `${printTyped(id, width)} = ${applied}${condition}`;
}

function printMemory(memory: Memory): string {
  const { name, width, depth, address, owners, pointsTo, contents } = memory;
  const parts = [`memory ${nameToText(name)}: i${width}[${depth}]`];
  if (address !== undefined) parts.push(`address 0x${address.toString(16)}`);
  if (memory.bankOf) parts.push(printBank(memory.bankOf));
  if (memory.partition)
    parts.push(`partition [${memory.partition.map(printPartition).join(', ')}]`);
  if (memory.external) parts.push(`external ${nameToText(memory.external)}`);
  if (memory.port) parts.push(`port ${nameToText(memory.port)}`);
  if (owners) parts.push(`owners [${printNames(owners)}]`);
  if (pointsTo) parts.push(`points [${printNames(pointsTo)}]`);
  if (contents.length > 0) parts.push(`= [${contents.join(', ')}]`);
  return parts.join(' ') + printPlace(memory.location);
}

function printBank({ memory, cuts }: NonNullable<Memory['bankOf']>): string {
  const list = cuts.map(({ bank, count, run }) => `${bank} of ${count} by ${run}`);
  return `bank ${nameToText(memory)} [${list.join(', ')}]`;
}

function printPartition({ kind, factor, extent, innerBytes }: Partition): string {
  return `${kind}${factor ? ` ${factor}` : ''} of ${extent} by ${innerBytes}`;
}

function printHint({ combine, relocate, pipeline, strict, unroll, location }: LoopHint): string {
  const wishes = [
    combine && `combine ${combine}`,
    relocate && 'relocate',
    pipeline && `pipeline ${pipeline}`,
    strict && 'strict',
    unroll && `unroll ${unroll}`,
  ];
  return ['loop', ...wishes.filter(Boolean)].join(' ') + printPlace(location);
}

function printFunction({ name, parameters, resultWidth, inline, location, blocks }: Func): string {
  const list = parameters.map(({ id, width }) => printTyped(id, width)).join(', ');
  const result = resultWidth > 0 ? `: i${resultWidth}` : '';
  const wish = inline ? ` inline ${inline}` : '';
  const head = `function ${nameToText(name)}(${list})${result}${wish}${printPlace(location)} {`;
  return [head, ...blocks.map((block) => printBlock(block, location?.file)), '}'].join('\n');
}

function printBlock(block: Block, file?: string): string {
  const { label, phis, operations, terminator, marks, distances = [] } = block;
  const tags = marks ? ` (${marks.map((tag) => nameToText(tag)).join(', ')})` : '';
  return [
    `${nameToText(label)}:${block.tick ? ` tick ${block.tick}${tags}` : ''}`,
    ...phis.map(printPhi),
    ...operations.map((one) => printOperation(one) + printPlace(one.location, file)),
    ...distances.map(
      ({ from, to, iterations }) =>
        `distance ${printOperand(from)} ${printOperand(to)} ${iterations}`,
    ),
    printTerminator(terminator) + printPlace(terminator.location, file),
  ].join('\n  ');
}

function printPhi({ id, width, incoming }: Phi): string {
  const inputs = Object.entries(incoming).map(
    ([label, operand]) => `${nameToText(label)}: ${printOperand(operand)}`,
  );
  return `${printTyped(id, width)} = phi(${inputs.join(', ')})`;
}

function attributeOf(operation: Operation): string {
  if ('memory' in operation) return ` ${nameToText(operation.memory)}`;
  if ('callee' in operation) return ` ${nameToText(operation.callee)}`;
  if ('format' in operation) return ` ${JSON.stringify(formatToText(operation.format))}`;
  if ('alignment' in operation) return ` align ${operation.alignment}`;
  return operation.opcode === 'slice' ? ` from ${operation.low}` : '';
}

function printTerminator({ kind, operand, targets, cases = [] }: Terminator): string {
  const head = `${kind}(${operand === undefined ? '' : printOperand(operand)})`;
  if (kind === 'jump') return `jump ${printNames(targets)}`;
  if (kind === 'branch') return `${head} ${printNames(targets)}`;
  if (kind !== 'switch') return head;
  const arms = cases.map((value, at) => `${value}: ${nameToText(targets[at])}`);
  return `${head} [${arms.join(', ')}] else ${nameToText(targets.at(-1)!)}`;
}

function printOperand(operand: Operand): string {
  if (!isConstant(operand)) return `%${nameToText(operand)}`;
  const { width, value } = operand;
  const signed = BigInt.asIntN(width, BigInt(value));
  return `${width > 8 && signed > -256n ? signed : value}:i${width}`;
}

function printTyped(id: string, width: number): string {
  return width > 0 ? `${printOperand(id)}: i${width}` : printOperand(id);
}

function printNames(names: string[]): string {
  return names.map((name) => nameToText(name)).join(', ');
}

/** Within a function, its own file goes without saying. */
function printPlace(location: Location | undefined, usualFile?: string): string {
  if (!location) return '';
  const { file, line, column } = location;
  const parts = file === usualFile && line !== undefined ? [] : [JSON.stringify(file)];
  return ` @${[...parts, line, column].filter((part) => part !== undefined).join(':')}`;
}
