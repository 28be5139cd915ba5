/** The arrays behind the top function's parameters, whose words the caller supplies for each call. */
import { CheckError, type Random } from '@cosyra/core';
import {
  addressSpanOf,
  bytesPerWord,
  callsIn,
  functionNamed,
  Interpreter,
  regroup,
  ValueTable,
} from '@cosyra/ir';
import type { Memory, Program } from '@cosyra/ir';

/** Bytes, by the name of their memory. The implementation's words may be narrower than the source's. */
export type Images = Record<string, bigint[]>;

export interface Stimulus {
  operands: bigint[];
  given: Images;
}

export function externalsOf({ memories }: Program): Memory[] {
  return memories.filter(({ external }) => external);
}

function bytesOf(interpreter: Interpreter, { name, width }: Memory): bigint[] {
  return regroup(interpreter.contents(name), width, 8);
}

export function imagesOf(interpreter: Interpreter, memories: Memory[]): Images {
  return Object.fromEntries(memories.map((memory) => [memory.name, bytesOf(interpreter, memory)]));
}

export function loadImages(interpreter: Interpreter, memories: Memory[], images: Images): void {
  for (const { name, width } of memories)
    interpreter.setContents(name, regroup(images[name], 8, width));
}

/** Small words serve as indices, counts and the ends of strings. */
export function randomImages(memories: Memory[], random: Random): Images {
  const fill = ({ name, width, depth }: Memory): [string, bigint[]] => {
    const bits = Math.min(width, [1, 4, 8, width, width][random.integer(0, 4)]);
    return [
      name,
      regroup(
        Array.from({ length: depth }, () => random.bits(bits)),
        width,
        8,
      ),
    ];
  };
  return Object.fromEntries(memories.map(fill));
}

/** Turns `main`'s calls of the source's function into calls of the top one, which wraps it if it takes arrays. */
export class CallTranslator {
  /** The function that `main` calls. */
  readonly callee: string;
  /** For each of its parameters, the external memory that stands for it. */
  private readonly ports: (Memory | undefined)[] = [];
  /** Repeats the calls on `main`'s own objects. */
  private shadow?: Interpreter;

  constructor(private readonly program: Program) {
    this.callee = program.top;
    const externals = externalsOf(program);
    if (externals.length === 0) return;
    const top = functionNamed(program, program.top);
    const values = new ValueTable(top);
    const [{ callee, operands }] = callsIn(top);
    this.callee = callee;
    this.ports = operands.map((operand) => {
      const definition = values.definitionOf(operand);
      return externals.find(
        ({ name }) => definition?.opcode === 'address' && definition.memory === name,
      );
    });
    this.shadow = new Interpreter(program);
  }

  get hasArrays(): boolean {
    return this.shadow !== undefined;
  }

  stimulusOf(operands: bigint[], driver: Interpreter): Stimulus {
    const given: Images = {};
    for (const { port, object, offset } of this.passed(operands)) {
      const bytes = object ? bytesOf(driver, object) : [];
      const length = port.depth * bytesPerWord(port);
      given[port.name] = Array.from({ length }, (_, at) => bytes[offset + at] ?? 0n);
    }
    return { operands: operands.filter((_, at) => !this.ports[at]), given };
  }

  /** Fails if a call would do something else on separate memories than it does on `main`'s objects. */
  checkSeparation(
    operands: bigint[],
    driver: Interpreter,
    alone: Interpreter,
    limit: number,
  ): void {
    const shadow = this.shadow!;
    const stimulus = this.stimulusOf(operands, driver);
    const passed = this.passed(operands);
    const objects = passed.flatMap(({ object }) => object ?? []);
    const expected = imagesOf(driver, objects);
    loadImages(shadow, objects, expected);
    loadImages(alone, externalsOf(this.program), stimulus.given);
    const original = shadow.call(operands, { entry: this.callee, limit });
    const separate = alone.call(stimulus.operands, { limit });
    if (!original.finished || original.faults.length > 0) return;
    for (const { port, object, offset } of passed) {
      bytesOf(alone, port).forEach((byte, at) => {
        if (object && byte !== stimulus.given[port.name][at])
          expected[object.name][offset + at] = byte;
      });
    }
    const agrees = objects.every(
      (object) => `${bytesOf(shadow, object)}` === `${expected[object.name]}`,
    );
    if (agrees && original.result === separate.result && original.output === separate.output)
      return;
    const { top } = this.program;
    const message = `main calls ${top} in a way that separate memory ports cannot repeat: its arrays overlap each other or a global, are null, or exceed their ports`;
    throw new CheckError(message, functionNamed(this.program, top).location, separate.faults);
  }

  private passed(operands: bigint[]): { port: Memory; object?: Memory; offset: number }[] {
    return this.ports.flatMap((port, at) => {
      const pointer = Number(operands[at]);
      const object = this.program.memories.find(
        (memory) =>
          memory.address && Math.abs(pointer - memory.address) < addressSpanOf(memory) / 2,
      );
      return port ? [{ port, object, offset: pointer - (object?.address ?? 0) }] : [];
    });
  }
}
