/** The functions and memories of a program that is being generated. Each is made when it is first asked for. */
import { estimateCycles, linkProgram, Routine } from '@cosyra/firmware';
import type { Value } from '@cosyra/firmware';
import { isPrimitive, NameSupply, splitBlock, ValueTable } from '@cosyra/ir';
import type { Firmware, Func, Memory, Parameter, ProcessorModel } from '@cosyra/ir';
import { simplifyControl } from '@cosyra/transform';

export interface Signature {
  parameters?: Parameter[];
  result?: number;
  /** It costs no call. With `driver`, it also goes to the header. */
  inline?: true | 'driver';
}

export class Parts {
  readonly functions = new Map<string, Func>();
  readonly memories: Map<string, Memory>;
  private readonly own = new Map<string, Memory>();
  private readonly names: NameSupply;
  private readonly driver: string[] = [];

  constructor(variables: Iterable<Memory>) {
    this.memories = new Map([...variables].map((memory) => [memory.name, memory]));
    this.names = new NameSupply(this.memories.keys(), '_');
  }

  memory(key: string, width = 32, depth = 1, contents: string[] = []): Memory {
    if (!this.own.has(key)) {
      const memory = { name: this.names.fresh(key), width, depth, contents };
      this.own.set(key, memory);
      this.memories.set(memory.name, memory);
    }
    return this.own.get(key)!;
  }

  func(name: string, signature: Signature, build: (routine: Routine) => Value | void): Func {
    if (!this.functions.has(name)) {
      const { parameters = [], result = 0, inline } = signature;
      const routine = new Routine(name, parameters, result);
      const func = routine.finish(build(routine) ?? undefined);
      simplifyControl(func);
      endBlocksAtMarks(func);
      if (inline) func.inline = 'always';
      if (inline === 'driver') this.driver.push(name);
      this.functions.set(name, func);
    }
    return this.functions.get(name)!;
  }

  /** The first entry is the top. */
  link(entries: Func[], model: ProcessorModel): Pick<Firmware, 'program' | 'cycles' | 'driver'> {
    const parts = {
      functions: [...this.functions.values()],
      memories: [...this.memories.values()],
    };
    const program = linkProgram(
      parts,
      entries.map(({ name }) => name),
    );
    const linked = program.functions.filter(({ name }) => !isPrimitive(name));
    const driver = this.driver.filter((name) => linked.some((func) => func.name === name));
    // A view holds no field that is undefined.
    return {
      program: JSON.parse(JSON.stringify(program)),
      cycles: estimateCycles(program, model),
      driver,
    };
  }
}

/** A simulator charges for a block when it begins, and so would note a tag too late. */
function endBlocksAtMarks(func: Func): void {
  const values = new ValueTable(func);
  for (let index = 0; index < func.blocks.length; index++) {
    const block = func.blocks[index];
    const at = block.operations.findIndex(
      (it) => it.opcode === 'call' && it.callee === 'cosyra_mark',
    );
    if (at >= 0) splitBlock(func, block, at + 1, values.freshLabel('marked'));
  }
}

export function forEver(routine: Routine, body: () => void): void {
  const head = routine.label('again');
  routine.place(head);
  body();
  routine.goTo(head);
}
