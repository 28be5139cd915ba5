/** The design units of all the files, in any order. Every library but `std` and `ieee` is `work`. */
import { InputError } from '@cosyra/core';
import { adviseName, type Location } from '@cosyra/ir';
import type { Binding, Declaration, Region, Unit } from '../parse/syntax';
import { refuse } from './types';

const IEEE_CONTEXTS = new Map([
  ['ieee_std_context', ['std_logic_1164', 'numeric_std']],
  ['ieee_bit_context', ['numeric_bit']],
]);

export interface Bound {
  entity: Unit;
  architecture: Unit;
  /** What configurations say of the instances in it. */
  inner: Declaration[];
}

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

  /** With each reference to a context replaced by its clauses. */
  clausesOf(context: Declaration[], within: Unit[] = []): Declaration[] {
    return context.flatMap((clause): Declaration[] => {
      if (clause.kind !== 'context') return [clause];
      const [library, name] = clause.path;
      const packages = library === 'ieee' && IEEE_CONTEXTS.get(name);
      if (packages)
        return packages.map((each) => ({ ...clause, kind: 'use', path: [library, each, 'all'] }));
      const unit =
        this.find('context', name) ??
        refuse(`there is no context '${name}'; give its file too`, clause.location);
      return within.includes(unit) ? [] : this.clausesOf(unit.declarations, [...within, unit]);
    });
  }

  /** Unless one is named, the last architecture counts. */
  bind(binding: Binding, location: Location): Bound {
    const configured = this.find('configuration', binding.entity)?.binding;
    const { entity: name, architecture: wanted, inner = [] } = configured ?? binding;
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
      inner,
      architecture:
        architecture ??
        refuse(
          `'${entity.spelling}' has no architecture${wanted ? ` '${wanted}'` : ''}; give its file`,
          location,
        ),
    };
  }

  /**
   * `ENTITY`, `ENTITY(ARCHITECTURE)` or a configuration. By default, the last entity with ports that no
   * other with ports holds, under its last configuration.
   */
  top(name: string | undefined, location: Location): Binding {
    if (name !== undefined) {
      const [entity, architecture] = name.toLowerCase().split(/\s*[()]\s*/);
      return { entity, architecture };
    }
    const entities = this.units.filter(({ kind, ports }) => kind === 'entity' && ports.length > 0);
    const held = this.units
      .filter((unit) =>
        entities.some((entity) => entity.name === (unit.binding?.entity ?? unit.name)),
      )
      .flatMap((unit) =>
        [...heldBy(unit), ...boundIn(unit.binding?.inner ?? [])].filter(
          (each) => each !== unit.name,
        ),
      )
      .map((each) => this.find('configuration', each)?.binding!.entity ?? each);
    const top = entities.findLast((entity) => !held.includes(entity.name)) ?? entities.at(-1);
    if (!top) refuse('there is no entity with ports; give the file of the design', location);
    const configuration = this.units.findLast(({ binding }) => binding?.entity === top.name);
    return { entity: (configuration ?? top).name };
  }

  private advise(name: string): string {
    return adviseName(
      name,
      this.units.filter(({ kind }) => kind === 'entity').map((unit) => unit.name),
    ).replace(/\?$/, '');
  }
}

function boundIn(declarations: Declaration[]): string[] {
  return declarations.flatMap((each) => {
    if (each.kind === 'configured') return boundIn(each.inner);
    return each.kind === 'binding'
      ? [each.binding.entity, ...boundIn(each.binding.inner ?? [])]
      : [];
  });
}

function heldBy({ declarations, statements }: Region): string[] {
  return [
    ...boundIn(declarations),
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
