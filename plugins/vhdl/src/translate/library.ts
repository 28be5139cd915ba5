/** The design units of all the files, in any order. Every library but `std` and `ieee` is `work`. */
import { InputError } from '@cosyra/core';
import { adviseName, type Location } from '@cosyra/ir';
import type { Binding, Region, Unit } from '../parse/syntax';
import { refuse } from './types';

export class Library {
  constructor(private readonly units: Unit[]) {
    const firsts = new Map<string, Unit>();
    for (const unit of units) {
      const key = `${unit.kind} ${unit.name} ${unit.architecture}`;
      const first = firsts.get(key);
      if (first)
        throw new InputError(`this ${unit.kind} is given twice`, unit.location, [
          { message: 'the first is here', location: first.location },
        ]);
      firsts.set(key, unit);
    }
  }

  find(kind: Unit['kind'], name: string): Unit | undefined {
    return this.units.find((unit) => unit.kind === kind && unit.name === name);
  }

  /** Unless one is named, the last architecture counts. */
  bind(
    { entity: name, architecture: wanted }: Binding,
    location: Location,
  ): { entity: Unit; architecture: Unit } {
    const entity =
      this.find('entity', name) ??
      refuse(`there is no entity '${name}'; ${this.advise(name)}, or give its file`, location);
    const architecture = this.units.findLast(
      (unit) =>
        unit.kind === 'architecture' &&
        unit.name === name &&
        (wanted ?? unit.architecture) === unit.architecture,
    );
    return {
      entity,
      architecture:
        architecture ??
        refuse(
          `'${entity.spelling}' has no architecture${wanted ? ` '${wanted}'` : ''}; give its file`,
          location,
        ),
    };
  }

  /** `ENTITY` or `ENTITY(ARCHITECTURE)`. By default, the last entity with ports that no other with ports holds. */
  top(name: string | undefined, location: Location): Binding {
    if (name !== undefined) {
      const [entity, architecture] = name.toLowerCase().split(/\s*[()]\s*/);
      return { entity, architecture };
    }
    const entities = this.units.filter(({ kind, ports }) => kind === 'entity' && ports.length > 0);
    const held = this.units
      .filter((unit) => entities.some((entity) => entity.name === unit.name))
      .flatMap((unit) => heldBy(unit).filter((each) => each !== unit.name));
    const top = entities.findLast((entity) => !held.includes(entity.name)) ?? entities.at(-1);
    return {
      entity: (
        top ?? refuse('there is no entity with ports; give the file of the design', location)
      ).name,
    };
  }

  private advise(name: string): string {
    return adviseName(
      name,
      this.units.filter(({ kind }) => kind === 'entity').map((unit) => unit.name),
    ).replace(/\?$/, '');
  }
}

function heldBy({ declarations, statements }: Region): string[] {
  return [
    ...declarations.flatMap((each) => (each.kind === 'binding' ? each.binding.entity : [])),
    ...statements.flatMap((statement) => {
      if (statement.kind === 'for') return heldBy(statement.region);
      if (statement.kind === 'if') return statement.arms.flatMap(({ region }) => heldBy(region));
      if (statement.kind === 'process') return [];
      return (
        statement.binding?.entity ??
        ('name' in statement.component! ? statement.component.name : [])
      );
    }),
  ];
}
