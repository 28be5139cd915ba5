/** Finds things in the syntax tree. */
import type { Draft, DraftProcess } from '../draft';
import type { ConcurrentOf, Declaration, Expression, ObjectDeclaration } from '../parse/syntax';
import type { Region, Statement, Unit } from '../parse/syntax';

/** A process as it is written, with those that elaboration made of it. */
export interface WrittenProcess {
  statement: ConcurrentOf<'process'>;
  /** From its own outwards. The last is its architecture. */
  regions: Region[];
  /** What it can see outside itself and packages, the innermost first. */
  visible: Declaration[];
  instances: DraftProcess[];
}

/** Only those that the top holds. */
export function processesIn(units: Unit[], draft: Draft): WrittenProcess[] {
  const within = (regions: Region[], outer: Declaration[]): WrittenProcess[] => {
    const visible = [...regions[0].declarations, ...outer];
    return regions[0].statements.flatMap((statement) => {
      if (statement.kind === 'instance') return [];
      if (statement.kind !== 'process') {
        const parts = statement.kind === 'for' ? [statement] : statement.arms;
        return parts.flatMap(({ region }) => within([region, ...regions], visible));
      }
      const instances = draft.processes.filter(({ location }) => location === statement.location);
      return instances.length > 0 ? [{ statement, regions, visible, instances }] : [];
    });
  };
  return units
    .filter(({ kind }) => kind === 'architecture')
    .flatMap((unit) => {
      const entity = units.find(({ kind, name }) => kind === 'entity' && name === unit.name);
      return entity ? within([unit], [...entity.declarations, ...entity.ports]) : [];
    });
}

/** `visible` has ports without a class, and no generics. */
export function signalNamed(
  name: string,
  { visible }: WrittenProcess,
): ObjectDeclaration | undefined {
  const found = visible.find((declaration) => declaration.name === name);
  return found?.kind === 'object' && found.class !== 'constant' ? found : undefined;
}

function bodiesOf(statement: Statement): Statement[][] {
  if (statement.kind === 'loop') return [statement.body];
  return 'arms' in statement ? statement.arms.map(({ body }) => body) : [];
}

export interface Placed {
  statement: Statement;
  /** The statements after it in its list, and those that it lies within. */
  following: Statement[];
  around: Statement[];
}

export function statementsIn(statements: Statement[], around: Statement[] = []): Placed[] {
  return statements.flatMap((statement, at) => [
    { statement, following: statements.slice(at + 1), around },
    ...bodiesOf(statement).flatMap((body) => statementsIn(body, [...around, statement])),
  ]);
}

/** The name that is called, indexed or selected from. */
export function rootOf(expression: Expression): string | undefined {
  if (expression.kind === 'name') return expression.name;
  return 'prefix' in expression ? rootOf(expression.prefix) : undefined;
}
