/** All that is known of one function. It is a snapshot: make a new one after a change. */
import { operationsOf, memoriesByName } from '@cosyra/ir';
import type { Func, Memory, Program } from '@cosyra/ir';
import { Conditions, type Relation } from './conditions';
import { Dependences } from './dependences';
import { Evolutions } from './evolutions';
import { fixed, minus, unknown, type Linear } from './linear';
import { Ranges } from './ranges';
import { Structure } from './structure';
import { Trips } from './trips';

/** The conditions of a block that are taken into account, the nearest ones. */
const MOST_CONDITIONS = 24;

export class Analysis {
  readonly structure: Structure;
  readonly conditions: Conditions;
  readonly ranges: Ranges;
  readonly evolutions: Evolutions;
  readonly trips = new Trips(this);
  readonly dependences = new Dependences(this);

  constructor(func: Func, tables: ReadonlyMap<string, Memory> = new Map()) {
    this.structure = new Structure(func);
    this.conditions = new Conditions(this.structure);
    this.ranges = new Ranges(this.structure, this.conditions, tables);
    this.evolutions = new Evolutions(this.structure, this.ranges, (loop) =>
      this.trips.lastOf(loop),
    );
  }

  /**
   * `given`, with all else that bears on its unknowns and is at least 0 while a block runs. The
   * block's own loop may be left out, and relations may be assumed.
   */
  knownAt(label: string, given: Linear[], withOwnLoop = true, assumed: Relation[] = []): Linear[] {
    const relations = [...this.conditions.at(label).slice(-MOST_CONDITIONS), ...assumed];
    const candidates = relations.flatMap((relation) => this.evolutions.constraintsOf(relation));
    const own = this.structure.loopOf(label);
    for (let loop = own; loop; loop = this.structure.parentOf(loop)) {
      const constraint = (withOwnLoop || loop !== own) && this.trips.constraintOf(loop);
      if (constraint) candidates.push(constraint);
    }
    const known = [...given];
    const names = new Set(given.flatMap(({ terms }) => [...terms.keys()]));
    const unused = new Set(candidates);
    for (const name of names) {
      const { low, high, definition = [] } = this.evolutions.unknownNamed(name);
      const related = [...unused].filter(({ terms }) => terms.has(name));
      known.push(minus(unknown(name), low), minus(fixed(high), unknown(name)));
      for (const constraint of [...related, ...definition]) {
        unused.delete(constraint);
        known.push(constraint);
        for (const other of constraint.terms.keys()) names.add(other);
      }
    }
    return known;
  }
}

/** The memories whose contents never change. */
export function constantTables(program: Program): Map<string, Memory> {
  const tables = memoriesByName(program);
  for (const operation of program.functions.flatMap(operationsOf)) {
    if (operation.opcode === 'store') tables.delete(operation.memory);
  }
  for (const { name, external } of program.memories) if (external) tables.delete(name);
  return tables;
}
