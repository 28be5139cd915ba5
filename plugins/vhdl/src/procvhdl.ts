/** Checks the subset ProcVHDL, of van Eijndhoven, Jess and Brage's "Behavioral Specification for Synthesis". */
import { childrenOf, placeOf, type Action, type Location, type Problem } from '@cosyra/ir';
import { isCall, type Draft } from './draft';
import { knownBits, maskOf } from './logic';
import { keyOf } from './parse/expressions';
import type {
  Concurrent,
  Declaration,
  Expression,
  Region,
  Statement,
  StatementOf,
  Unit,
} from './parse/syntax';

export interface Findings {
  errors: Problem[];
  warnings: Problem[];
}

/** The rules on forms hold for all units, and those on types and paths for what the top entity uses. */
export function checkProcVhdl(units: Unit[], draft: Draft): Findings {
  const findings: Findings = { errors: [], warnings: [] };
  for (const unit of units) checkRegion(unit, findings);
  for (const location of draft.nonBooleanWaits)
    findings.errors.push({ message: 'ProcVHDL waits only for Boolean signals', location });
  for (const { body } of draft.processes) checkAssignments(body, draft, findings);
  return findings;
}

function checkRegion({ declarations, statements }: Region, findings: Findings): void {
  checkDeclarations(declarations, findings);
  for (const statement of statements) checkConcurrent(statement, findings);
}

function checkConcurrent(statement: Concurrent, findings: Findings): void {
  if (statement.kind === 'for') checkRegion(statement.region, findings);
  if (statement.kind === 'if')
    for (const { region } of statement.arms) checkRegion(region, findings);
  if (statement.kind !== 'process') return;
  const what = statement.isImplicit ? 'concurrent assignment' : 'sensitivity list';
  if (statement.sensitivity)
    findings.errors.push({
      message: `ProcVHDL has no ${what}; use a process with 'wait until'`,
      location: statement.location,
    });
  checkDeclarations(statement.declarations, findings);
  checkStatements(statement.statements, findings);
}

function checkDeclarations(declarations: Declaration[], findings: Findings): void {
  for (const declaration of declarations) {
    if (declaration.kind !== 'subprogram' || !declaration.body) continue;
    checkDeclarations(declaration.body.declarations, findings);
    checkStatements(declaration.body.statements, findings);
  }
}

/** `guard` is the condition of the `if` that these statements begin. */
function checkStatements(statements: Statement[], findings: Findings, guard?: Expression): void {
  statements.forEach((statement, at) => {
    if (statement.kind === 'wait') checkWait(statement, at === 0 ? guard : undefined, findings);
    if (statement.kind === 'assign' && statement.delay)
      findings.errors.push({
        message: "ProcVHDL has no 'after'; use 'wait for'",
        location: statement.delay,
      });
    if (statement.kind === 'loop') checkStatements(statement.body, findings);
    if (statement.kind === 'case')
      for (const { body } of statement.arms) checkStatements(body, findings);
    if (statement.kind === 'if')
      for (const { body, condition } of statement.arms) checkStatements(body, findings, condition);
  });
}

/** The names that `or` joins, unless the expression holds anything else. */
function alternativesIn(expression: Expression): string[] | undefined {
  if (expression.kind !== 'operator') return [keyOf(expression)];
  const parts = expression.name === 'or' ? expression.operands.map(alternativesIn) : [undefined];
  return parts.every((part) => part !== undefined) ? parts.flat() : undefined;
}

/** The names of `not (a or b)`, or of `not a and not b`. */
function deniedIn(expression: Expression): string[] | undefined {
  if (expression.kind !== 'operator') return undefined;
  if (expression.name === 'not') return alternativesIn(expression.operands[0]);
  const parts = expression.name === 'and' ? expression.operands.map(deniedIn) : [undefined];
  return parts.every((part) => part !== undefined) ? parts.flat() : undefined;
}

function checkWait(
  { signals, condition, timeout, location }: StatementOf<'wait'>,
  guard: Expression | undefined,
  { errors, warnings }: Findings,
): void {
  if (signals.length > 0 || Boolean(condition) === Boolean(timeout))
    return void errors.push({
      message: "ProcVHDL has only 'wait until SIGNAL or ...' and 'wait for TIME'",
      location,
    });
  if (!condition) return;
  const names = alternativesIn(condition);
  if (!names)
    return void errors.push({
      message: "ProcVHDL waits only for Boolean signals joined by 'or'",
      location,
    });
  if (guard && deniedIn(guard)?.toSorted().join() === names.toSorted().join()) return;
  const advice = "write 'if not (CONDITION) then wait until CONDITION; end if;'";
  if (names.length > 1)
    errors.push({
      message: `in ProcVHDL a wait for several signals needs a guard; ${advice}`,
      location,
    });
  else
    warnings.push({
      message: `this wait misses a signal that is already true; ${advice}`,
      location,
    });
}

/** The assignments that may have run since the last wait. None where control cannot reach. */
type Pending = ReadonlySet<Action> | undefined;

function union(ways: Pending[]): Pending {
  const reached = ways.filter((way) => way !== undefined);
  return reached.length > 0 ? new Set(reached.flatMap((way) => [...way])) : undefined;
}

/** No path, not even one around a loop, may assign a signal twice without a wait between. */
function checkAssignments(body: Action, { signals }: Draft, { errors }: Findings): void {
  const names = new Map(signals.map(({ next, name }) => [next, name]));
  const leaving = new Map<string, Pending>();
  const reported = new Set<Location | undefined>();
  const placeIn = (action: Action): ReturnType<typeof placeOf> =>
    action.kind === 'assign' ? placeOf(action.target) : undefined;
  const follow = (action: Action, before: Pending): Pending => {
    if (!before) return undefined;
    const place = placeIn(action);
    if (place && names.has(place.name)) {
      const first = [...before].find(
        (other) => placeIn(other)!.name === place.name && maskOf(placeIn(other)!) & maskOf(place),
      );
      if (first && !reported.has(action.location))
        errors.push({
          message: `ProcVHDL needs a wait between two assignments to '${names.get(place.name)}'`,
          location: action.location,
          notes: [{ message: 'the one before is here', location: first.location }],
        });
      if (first) reported.add(action.location);
      return new Set(before).add(action);
    }
    if (isCall(action, 'wait')) return new Set();
    if (action.kind === 'leave')
      return void leaving.set(action.scope, union([leaving.get(action.scope), before]));
    if (action.kind === 'compound')
      return union([
        action.actions.reduce((rest: Pending, part) => follow(part, rest), before),
        leaving.get(action.tag ?? ''),
      ]);
    if (action.kind === 'loop') {
      const again = union([before, follow(action.body, before)]);
      follow(action.body, again);
      return knownBits(action.condition) === 1n ? undefined : again;
    }
    const mayPass = !('otherwise' in action && action.otherwise);
    return union([
      ...childrenOf(action).map((child) => follow(child, before)),
      mayPass ? before : undefined,
    ]);
  };
  follow(body, follow(body, new Set()));
}
