import { InputError } from '@cosyra/core';
import type { GlobalDefinition, Unit } from './llvm/syntax';

/** Links translation units by name. */
export class Symbols {
  private readonly exported = new Map<string, GlobalDefinition>();

  /** `library` is asked only for what no unit defines. */
  constructor(
    private readonly units: Unit[],
    private readonly library: Unit[] = [],
  ) {
    for (const unit of units) unit.definitions.forEach((definition) => this.export(definition));
  }

  /** The definition in the user's own files, if they have one. */
  own(name: string, unit: Unit): GlobalDefinition | undefined {
    const near = unit.definitions.get(name);
    return near?.linkage === 'local' ? near : this.exported.get(name);
  }

  resolve(name: string, unit: Unit): GlobalDefinition | undefined {
    return (
      this.own(name, unit) ??
      this.library
        .map(({ definitions }) => definitions.get(name))
        .find((found) => found && found.linkage !== 'local')
    );
  }

  /** Every function, `static` ones last. */
  functions(): Extract<GlobalDefinition, { kind: 'function' }>[] {
    const locals = this.units
      .flatMap((unit) => [...unit.definitions.values()])
      .filter(({ linkage }) => linkage === 'local');
    return [...this.exported.values(), ...locals].filter((found) => found.kind === 'function');
  }

  private export(definition: GlobalDefinition): void {
    if (definition.linkage === 'local') return;
    const rival = this.exported.get(definition.name);
    if (rival?.linkage === 'strong' && definition.linkage === 'strong') {
      throw new InputError(
        `${definition.name} is defined twice; if one file includes the other, name only that one`,
        placeOf(definition),
        [{ message: 'the other definition is here', location: placeOf(rival) }],
      );
    }
    if (!rival || definition.linkage === 'strong') this.exported.set(definition.name, definition);
  }
}

function placeOf(definition: GlobalDefinition): InputError['location'] {
  return (definition.kind === 'function' && definition.location) || { file: definition.unit.path };
}
