/** Gives each `#pragma HLS` to its loop, array or function, and removes its marker. */
import { InputError, type Location } from '@cosyra/core';
import {
  bytesPerWord,
  callsIn,
  constantValue,
  ControlFlow,
  DEEPEST_MEMORY,
  findLoops,
  formatLocation,
  locationOf,
  MOST_UNROLLED,
  removeDeadValues,
  ValueTable,
} from '@cosyra/ir';
import type { Block, Call, Func, LoopHint, Memory, Operand, Partition, Program } from '@cosyra/ir';
import type { Pragma } from './translate';

/** The longest interval that may be asked for. */
const LONGEST_INTERVAL = 4096;

type Warn = (message: string, location?: Location) => void;

/** For each function, its pragmas by the ids of their markers. */
export type Markers = Map<Func, Map<Operand, Pragma>>;

export function applyPragmas(program: Program, markers: Markers, warn: Warn): void {
  for (const [func, pragmas] of markers) {
    if (pragmas.size === 0) continue;
    for (const block of func.blocks) {
      block.operations = block.operations.filter((call) => {
        const pragma = pragmas.get(call.id);
        if (pragma) new Request(program, func, block, call as Call, pragma, warn).apply();
        return !pragma;
      });
    }
    removeDeadValues(func);
  }
}

/** The elements that `#pragma HLS interface` gives a parameter. */
export function statedDepth(func: Func, markers: Markers, parameter: string): number | undefined {
  for (const call of callsIn(func)) {
    const pragma = markers.get(func)!.get(call.id);
    if (pragma?.name === 'interface' && pragma.variable === parameter && pragma.numbers.length > 0)
      return numberIn(call, pragma, 'depth', 1, DEEPEST_MEMORY);
  }
  return undefined;
}

function placeOf({ location }: Call): Location {
  return { file: location!.file, line: location!.line };
}

function numberIn(
  call: Call,
  pragma: Pragma,
  key: string,
  least: number,
  most: number,
): number | undefined {
  const position = pragma.numbers.indexOf(key);
  if (position < 0) return undefined;
  const bits = constantValue(call.operands[position]);
  const value = Number(BigInt.asIntN(64, bits ?? 0n));
  if (bits !== undefined && least <= value && value <= most) return value;
  const need =
    bits === undefined ? `a constant for ${key}` : `${key} from ${least} to ${most}, not ${value}`;
  throw new InputError(`the pragma HLS ${pragma.name} needs ${need}`, placeOf(call));
}

class Request {
  constructor(
    private readonly program: Program,
    private readonly func: Func,
    private readonly block: Block,
    private readonly call: Call,
    private readonly pragma: Pragma,
    private readonly warn: Warn,
  ) {}

  apply(): void {
    const { name, flags, ignored } = this.pragma;
    for (const option of ignored) this.remark(`ignores the option ${option}`);
    const isOff = flags.includes('off');
    if (name === 'inline') {
      this.func.inline = isOff ? 'never' : 'always';
    } else if (name === 'unroll') {
      this.hint({ unroll: isOff ? 1 : (this.number('factor', 1, MOST_UNROLLED) ?? 'full') });
    } else if (name === 'pipeline') {
      const interval = this.number('ii', 1, LONGEST_INTERVAL);
      this.hint({ pipeline: isOff ? 'off' : (interval ?? 1), ...(interval && { strict: true }) });
    } else if (name === 'interface') {
      if (/axi/.test(flags[0]))
        this.remark('makes no AXI ports; use --set control=axi-lite or --set streams=NAME');
    } else if (!isOff) {
      this.partition();
    }
  }

  private refuse(what: string): never {
    throw new InputError(`the pragma HLS ${this.pragma.name} ${what}`, placeOf(this.call));
  }

  private remark(what: string): void {
    this.warn(`the pragma HLS ${this.pragma.name} ${what}`, placeOf(this.call));
  }

  private number(key: string, least: number, most: number): number | undefined {
    return numberIn(this.call, this.pragma, key, least, most);
  }

  private hint(wish: Omit<LoopHint, 'location'>): void {
    const location = this.findLoop();
    if (!location) {
      if (wish.unroll) this.refuse('must stand in a loop, or right before one');
      return this.remark('is ignored: it belongs to no loop, and only loops are pipelined');
    }
    const hints = (this.program.hints ??= []);
    const key = formatLocation(location);
    const hint = hints.find((other) => formatLocation(other.location) === key);
    if (!hint) hints.push({ ...wish, location });
    else if (this.pragma.name in hint) this.refuse('is given twice for one loop');
    else Object.assign(hint, wish);
  }

  private findLoop(): Location | undefined {
    const { opensBody, loopBelow } = this.pragma;
    const loops = findLoops(new ControlFlow(this.func));
    const enclosing = loops.findLast(({ labels }) => labels.has(this.block.label));
    const { file, line } = placeOf(this.call);
    const following = loops.find((loop) => {
      const start = locationOf(loop);
      return loopBelow !== undefined && start?.file === file && start.line === line! + loopBelow;
    });
    const loop = (opensBody ? enclosing : undefined) ?? following ?? enclosing;
    return loop && locationOf(loop);
  }

  private partition(): void {
    const { flags, numbers, variable } = this.pragma;
    const kind = (flags[0] ?? 'complete') as Partition['kind'];
    const factor = this.number('factor', 1, MOST_UNROLLED);
    if ((kind === 'complete') !== (factor === undefined))
      this.refuse(factor ? 'takes a factor only with cyclic or block' : `needs factor=N`);
    const [pointer, ...levels] = this.call.operands.slice(numbers.length);
    const sizes = levels.map((size) => Number(constantValue(size) ?? 0));
    const memories = originsOf(this.program, this.func, pointer, new Set());
    if (memories.length === 0)
      this.refuse(`cannot tell which array ${variable} is; name the array`);
    // The first level may be a parameter, which is as long as what it points to.
    let count = 1;
    while (sizes[2 * count] > 0) count++;
    const chosen = this.number('dim', 0, count) ?? 1;
    for (const memory of memories) {
      if (memory.external) {
        this.remark(`is ignored for ${memory.external}, whose memory belongs to the caller`);
        continue;
      }
      for (let level = 0; level < count; level++) {
        if (chosen !== 0 && chosen !== level + 1) continue;
        const innerBytes = sizes[2 * level + 1];
        if (innerBytes === 0) this.refuse(`needs an array whose rows have a constant size`);
        const bytes = sizes[2 * level] || memory.depth * bytesPerWord(memory);
        const extent = Math.max(1, Math.floor(bytes / innerBytes));
        this.cut(memory, { kind, ...(factor && { factor }), innerBytes, extent });
      }
    }
  }

  private cut(memory: Memory, entry: Partition): void {
    const entries = (memory.partition ??= []);
    const rival = entries.find(
      ({ innerBytes, extent }) => innerBytes === entry.innerBytes && extent === entry.extent,
    );
    if (!rival) entries.push(entry);
    else if (rival.kind !== entry.kind || rival.factor !== entry.factor)
      this.refuse(`contradicts another one for this dimension of ${this.pragma.variable}`);
  }
}

/** The memories that a pointer is derived from, through sums, choices and parameters. */
export function originsOf(
  program: Program,
  func: Func,
  pointer: Operand,
  seen: Set<string>,
): Memory[] {
  if (typeof pointer !== 'string' || seen.has(`${func.name} ${pointer}`)) return [];
  seen.add(`${func.name} ${pointer}`);
  const trace = (operands: Operand[], within = func): Memory[] =>
    operands.flatMap((operand) => originsOf(program, within, operand, seen));
  const definition = new ValueTable(func).definitionOf(pointer);
  if (definition?.opcode === 'address')
    return program.memories.filter(({ name }) => name === definition.memory);
  if (definition?.opcode === 'offset') return trace([definition.operands[0]]);
  if (definition) return definition.opcode === 'select' ? trace(definition.operands.slice(1)) : [];
  const phi = func.blocks.flatMap(({ phis }) => phis).find(({ id }) => id === pointer);
  if (phi) return trace(Object.values(phi.incoming));
  const position = func.parameters.findIndex(({ id }) => id === pointer);
  return program.functions.flatMap((caller) => {
    const calls = callsIn(caller).filter(({ callee }) => callee === func.name);
    return trace(
      calls.map(({ operands }) => operands[position]),
      caller,
    );
  });
}
