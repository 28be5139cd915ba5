import type { Problem } from '../diagnostics';
import { renderFormat } from '../format';
import { isWide } from '../javascript';
import { compileProgram, type Compiled, type Pace, type Runtime } from './compile';
import { MachineMemory, type Word } from './machine';
import type { Print, Program } from './model';

/** What one call did. */
export interface Outcome {
  /** False if it ran into the limit. */
  finished: boolean;
  /** What it returned, or the status that it gave to `exit`. */
  result: bigint;
  /** One character to a byte. */
  output: string;
  /** What it did that C leaves undefined, once for each operation. */
  faults: Problem[];
}

export interface CallOptions {
  /** The function to call; the top one by default. */
  entry?: string;
  /** The most blocks to run. */
  limit?: number;
  /** Ends the call, unfinished, at the first thing that C leaves undefined. */
  stopsAtFault?: boolean;
  /** Hears of every call, the first included. */
  onCall?(name: string, operands: bigint[]): void;
}

/** A function's name and its operands or, between blocks, nothing. */
export type Request = [] | [name: string, ...operands: number[]];

/** Each request takes its answer. It ends as a call does, but for the output. */
export type Coroutine = Generator<
  Request,
  { finished: boolean; result: bigint; exited: boolean },
  number
>;

export type { Pace };

/** Unwinds the compiled code: with a status at `exit`, and without one at the limit. */
class Stop extends Error {
  constructor(readonly status?: Word) {
    super('stopped');
  }
}

/** Runs a program. Memories keep their contents from one call to the next. */
export class Interpreter {
  private readonly compiled: Compiled;
  private readonly runtime: Runtime;
  private readonly functions: ReturnType<Compiled['link']>;
  private output = '';
  private faults = new Map<number, Problem>();
  private options: CallOptions = {};

  constructor(
    private readonly program: Program,
    pace?: Pace,
  ) {
    this.compiled = compileProgram(program, pace);
    this.runtime = this.createRuntime();
    this.functions = this.compiled.link(this.runtime);
  }

  call(operands: readonly bigint[] = [], options: CallOptions = {}): Outcome {
    const entry = options.entry ?? this.program.top;
    const position = this.program.functions.findIndex(({ name }) => name === entry);
    if (position < 0) throw new Error(`there is no function ${entry}`);
    const { parameters, resultWidth } = this.program.functions[position];
    const words = parameters.map(({ width }, index) => {
      const value = BigInt.asUintN(width, operands[index] ?? 0n);
      return isWide(width) ? value : Number(value);
    });
    this.output = '';
    this.faults = new Map();
    this.options = options;
    this.runtime.fuel = options.limit ?? Infinity;
    let result: Word | undefined;
    try {
      result = this.functions[position](...words);
    } catch (error) {
      if (!(error instanceof Stop)) throw error;
      result = error.status;
    }
    return {
      finished: result !== undefined,
      result: BigInt.asUintN(resultWidth, BigInt(result ?? 0)),
      output: this.output,
      faults: [...this.faults.values()],
    };
  }

  /** Under a `Pace`: starts a suspending function without parameters. All share the `limit` of blocks. */
  *start(entry: string, limit?: number): Coroutine {
    const position = this.program.functions.findIndex(({ name }) => name === entry);
    if (limit !== undefined) this.runtime.fuel = limit;
    try {
      const result = yield* this.functions[position]() as unknown as Generator<
        Request,
        Word,
        number
      >;
      return { finished: true, result: BigInt(result), exited: false };
    } catch (error) {
      if (!(error instanceof Stop)) throw error;
      const finished = error.status !== undefined;
      return { finished, result: BigInt(error.status ?? 0), exited: finished };
    }
  }

  /** The cycles and the output of coroutines, since this was last asked. */
  takeProgress(): { cycles: number; output: string } {
    const progress = { cycles: this.runtime.spent, output: this.output };
    [this.runtime.spent, this.output] = [0, ''];
    return progress;
  }

  /** The words that a memory declares, or the first few. */
  contents(name: string, count?: number): bigint[] {
    const position = this.program.memories.findIndex((memory) => memory.name === name);
    if (position < 0) throw new Error(`there is no memory ${name}`);
    const words = this.runtime.memory.words[position];
    return Array.from({ length: count ?? this.program.memories[position].depth }, (_, at) =>
      BigInt(words[at]),
    );
  }

  /** Overwrites words of a memory, from the `first` on. */
  setContents(name: string, contents: readonly bigint[], first = 0): void {
    const position = this.program.memories.findIndex((memory) => memory.name === name);
    if (position < 0) throw new Error(`there is no memory ${name}`);
    const words = this.runtime.memory.words[position];
    const holdsWide = isWide(this.program.memories[position].width);
    contents.forEach((word, at) => (words[first + at] = holdsWide ? word : Number(word)));
  }

  /** Returns a function that brings back the memories as they are now. */
  checkpoint(): () => void {
    return this.runtime.memory.checkpoint();
  }

  /** How often each block has run, by function and label. */
  profile(): Record<string, Record<string, number>> {
    let position = 0;
    const { counts } = this.runtime;
    return Object.fromEntries(
      this.program.functions.map(({ name, blocks }) => [
        name,
        Object.fromEntries(blocks.map(({ label }) => [label, counts[position++]])),
      ]),
    );
  }

  private createRuntime(): Runtime {
    const { functions, memories } = this.program;
    const { sites } = this.compiled;
    const fault = (site: number, message: string): void => {
      if (this.faults.has(site)) return;
      this.faults.set(site, { message, location: sites[site].operation.location });
      if (this.options.stopsAtFault) throw new Stop();
    };
    return {
      memory: new MachineMemory(memories, fault),
      counts: new Float64Array(functions.reduce((sum, { blocks }) => sum + blocks.length, 0)),
      fuel: 0,
      spent: 0,
      names: functions.map(({ name }) => name),
      fault,
      outOfFuel() {
        throw new Stop();
      },
      exit(status) {
        throw new Stop(status);
      },
      print: (site, words) => {
        const { operation, widths } = sites[site];
        const operands = words.map((word, at) => ({ value: BigInt(word), width: widths[at] }));
        this.output += renderFormat((operation as Print).format, operands);
      },
      enter: (position, words) =>
        this.options.onCall?.(functions[position].name, words.map(BigInt)),
    };
  }
}
