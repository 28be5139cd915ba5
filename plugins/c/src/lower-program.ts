/** Lowers the functions that the top one reaches, and no others. */
import { InputError, type Location } from '@cosyra/core';
import { findRecursion, NameSupply, type Func, type Program } from '@cosyra/ir';
import { locateErrors } from './errors';
import { widthOf } from './llvm/layout';
import type { FunctionDefinition } from './llvm/syntax';
import { FunctionLowering } from './lower-function';
import { Objects } from './objects';
import { applyPragmas } from './pragmas/apply';
import { hintOf } from './pragmas/loops';
import type { Symbols } from './symbols';

export type Body = ReturnType<FunctionDefinition['parse']>;

/** A function that is part of the program. */
export interface Member {
  definition: FunctionDefinition;
  /** Unique, although two files may each have a `static` function of one name. */
  name: string;
  body: Body;
}

export class ProgramLowering {
  readonly objects: Objects;
  /** Of the status that `exit` takes: that of the top function's result. */
  readonly statusWidth: number;
  private readonly members = new Map<FunctionDefinition, Member>();
  private readonly names = new NameSupply();

  constructor(
    readonly symbols: Symbols,
    readonly top: FunctionDefinition,
    readonly warn: (message: string, location?: Location) => void,
  ) {
    this.objects = new Objects(symbols);
    const { result } = this.member(top).body;
    this.statusWidth = locateErrors(placeOf(top), () => widthOf(result));
  }

  /** Adds a function to the program, unless it is there already. */
  member(definition: FunctionDefinition): Member {
    if (!this.members.has(definition)) {
      const body = locateErrors(placeOf(definition), () => definition.parse());
      this.members.set(definition, { definition, body, name: this.names.fresh(definition.name) });
    }
    return this.members.get(definition)!;
  }

  /** What only the `driver` needs comes last, so the rest is named and placed the same without it. */
  lower(driver?: FunctionDefinition): Program {
    const functions: Func[] = [];
    const markers: FunctionLowering['pragmas'][] = [];
    for (const root of driver ? [this.top, driver] : [this.top]) {
      this.member(root);
      // Lowering a call adds its callee to the members.
      while (functions.length < this.members.size) {
        const member = [...this.members.values()][functions.length];
        const place = placeOf(member.definition);
        const lowering = locateErrors(place, () => new FunctionLowering(this, member));
        functions.push(locateErrors(place, () => lowering.lower()));
        markers.push(lowering.pragmas);
      }
    }
    const hints = [...this.members.values()].flatMap(({ body }) =>
      body.blocks.flatMap(({ instructions }) => hintOf(instructions.at(-1)!) ?? []),
    );
    const program = {
      top: functions[0].name,
      memories: this.objects.memories,
      functions,
      ...(hints.length > 0 && { hints }),
    };
    applyPragmas(program, markers, this.warn);
    const recursion = findRecursion(program);
    if (recursion) {
      const message = `this call of ${recursion.callee} is recursive, which is not supported; use a loop`;
      throw new InputError(message, recursion.location);
    }
    return program;
  }
}

function placeOf(definition: FunctionDefinition): Location {
  return definition.location ?? { file: definition.unit.path };
}
