/** Lowers the functions that the top one reaches, and no others. */
import type { Location } from '@cosyra/core';
import { constant, NameSupply, POINTER_WIDTH, pruneBlocks, stemOf } from '@cosyra/ir';
import type { Func, Memory, Program, Terminator } from '@cosyra/ir';
import { recursiveGroups } from './calls/cycles';
import { expandIndirectCalls, typeKey, type Candidate } from './calls/indirect';
import { clearOnEntry, expandOverflows } from './calls/overflow';
import { mergeRecursion } from './calls/recursion';
import { supplyCommandLine } from './command-line';
import { locateErrors } from './errors';
import { Floats } from './floats/lower';
import { widthOf } from './llvm/layout';
import { Unsupported, type FunctionDefinition } from './llvm/syntax';
import { FunctionLowering } from './lower-function';
import { Objects } from './objects';
import type { ArrayParameter } from './ports/declarations';
import { wrapTop } from './ports/wrap';
import { applyPragmas, type Markers } from './pragmas/apply';
import { hintOf } from './pragmas/loops';
import type { Symbols } from './symbols';

export type Body = ReturnType<FunctionDefinition['parse']>;

/** What a shell reports for a program that aborts. */
export const ABORTED = 134;

/** The sizes of what C leaves unbounded. */
export interface Limits {
  stack: number;
  heap: number;
  vla: number;
  portDepth: number;
}

/** A function that is part of the program. */
export interface Member {
  definition: FunctionDefinition;
  /** Unique, although two files may each have a `static` function of one name. */
  name: string;
  body: Body;
}

export class ProgramLowering {
  readonly objects: Objects;
  readonly floats = new Floats((func) => this.adopt(func));
  /** Of the status that `exit` takes: that of the top function's result. */
  readonly statusWidth: number;
  /** The types of the calls through pointers. */
  readonly calledTypes = new Set<string>();
  private readonly members = new Map<FunctionDefinition, Member>();
  private readonly pending: Member[] = [];
  private readonly names = new NameSupply();
  private readonly program: Program;
  private overflow?: Memory;

  constructor(
    readonly symbols: Symbols,
    readonly top: FunctionDefinition,
    private readonly arrays: ArrayParameter[],
    readonly limits: Limits,
    readonly warn: (message: string, location?: Location) => void,
  ) {
    this.objects = new Objects(symbols);
    this.program = { top: top.name, memories: this.objects.memories, functions: [] };
    // With arrays, the name goes to a function that passes their memories on.
    if (arrays.length > 0) this.names.fresh(top.name);
    const { result } = this.member(top).body;
    this.statusWidth = locateErrors(placeOf(top), () => widthOf(result));
  }

  /** Adds a function to the program, unless it is there already. */
  member(definition: FunctionDefinition): Member {
    if (!this.members.has(definition)) {
      const body = locateErrors(placeOf(definition), () => definition.parse());
      const member = { definition, body, name: this.names.fresh(definition.name) };
      this.members.set(definition, member);
      this.pending.push(member);
    }
    return this.members.get(definition)!;
  }

  /** What only the `driver` needs comes last, so the rest is named and placed the same without it. */
  lower(driver?: FunctionDefinition): Program {
    const { program } = this;
    const markers = this.lowerPending();
    const body = program.functions.find(({ name }) => name === this.member(this.top).name)!;
    const top =
      this.arrays.length === 0
        ? body
        : locateErrors(placeOf(this.top), () => wrapTop(this, body, markers, this.arrays));
    program.functions = [top, ...program.functions.filter((func) => func !== top)];
    this.finish(markers);
    if (driver) {
      this.member(driver);
      this.finish(this.lowerPending());
    }
    const root = this.member(driver ?? this.top);
    if (root.definition.name === 'main')
      supplyCommandLine(this.functionNamed(root.name)!, root.body, this.objects);
    if (this.overflow) clearOnEntry(top, this.overflow);
    return program;
  }

  functionNamed(name: string): Func | undefined {
    return this.program.functions.find((func) => func.name === name);
  }

  private adopt(func: Func): void {
    func.name = this.names.fresh(func.name);
    this.program.functions.push(func);
  }

  /** Lowering a call adds its callee to the pending members. */
  private lowerPending(): Markers {
    const markers: Markers = new Map();
    for (let member = this.pending.shift(); member; member = this.pending.shift()) {
      const { definition, body } = member;
      const lowering = locateErrors(placeOf(definition), () => new FunctionLowering(this, member));
      this.program.functions.push(lowering.func);
      locateErrors(placeOf(definition), () => lowering.lower());
      markers.set(lowering.func, lowering.pragmas);
      const hints = body.blocks.flatMap(({ instructions }) => hintOf(instructions.at(-1)!) ?? []);
      if (hints.length > 0) (this.program.hints ??= []).push(...hints);
      if (this.pending.length === 0) this.calledTypes.forEach((type) => this.candidatesOf(type));
    }
    for (const func of markers.keys())
      expandIndirectCalls(func, (type) => this.candidatesOf(type), this.abort());
    return markers;
  }

  /** Makes members of the functions that a call through a pointer may reach. */
  private candidatesOf(type: string): Candidate[] {
    return [...this.objects.functionAddresses]
      .filter(([definition]) => typeOf(definition) === type)
      .map(([definition, address]) => ({ name: this.member(definition).name, address }));
  }

  private finish(markers: Markers): void {
    const { program, objects } = this;
    applyPragmas(program, markers, this.warn);
    for (const group of recursiveGroups([...markers.keys()])) {
      const name = this.names.fresh(`${stemOf(group[0].name)}_recursion`);
      const merge = (): Func => mergeRecursion(group, name, objects, this.limits.stack);
      program.functions.push(locateErrors(group[0].location, merge));
    }
    const flag = (): Memory =>
      (this.overflow ??= objects.unaddressed('overflow', { width: 1, depth: 1, port: 'overflow' }));
    for (const func of program.functions) {
      expandOverflows(func, flag, this.abort());
      pruneBlocks(func);
    }
  }

  private abort(): Terminator {
    const { statusWidth } = this;
    return {
      kind: 'exit',
      targets: [],
      ...(statusWidth > 0 && { operand: constant(statusWidth, ABORTED) }),
    };
  }
}

function typeOf(definition: FunctionDefinition): string | undefined {
  try {
    const { result, parameters, isVariadic } = definition.signature();
    const widths = parameters.map(({ type }) => widthOf(type));
    return typeKey(widthOf(result), isVariadic ? [...widths, POINTER_WIDTH] : widths);
  } catch (error) {
    if (error instanceof Unsupported) return undefined;
    throw error;
  }
}

function placeOf(definition: FunctionDefinition): Location {
  return definition.location ?? { file: definition.unit.path };
}
