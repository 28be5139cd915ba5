/** Resolves the labels of a controller's transitions to its event flows. */
import { adviseName } from '@cosyra/ir/portable';
import { fail, type Findings, type Spot } from '../findings';
import { equationId, statesIn, transitionId } from '../ids';
import type { Dictionary } from '../language/dictionary';
import type { Expression } from '../language/syntax';
import {
  RESET,
  type Controller,
  type Equation,
  type Id,
  type State,
  type Transition,
} from '../model';
import { primitiveStates, stateEntered, type PrimitiveState } from './controller';
import type { Pin, Unit } from './flatten';

export type Condition =
  | { operator: 'flow'; pin: Pin }
  | { operator: 'not' | 'and' | 'or' | 'xor'; operands: Condition[] };

export interface Move {
  id: Id;
  /** The number of a state. */
  to: number;
  /** The processes that it gives a run of their `once`. */
  starts: string[];
  event?: Condition;
  actions: { pin: Pin; level: boolean }[];
}

/** A controller with numbered, primitive states. */
export interface StateMachine {
  reset: Move;
  states: (Omit<PrimitiveState, 'exits'> & { exits: Move[] })[];
}

const OPERATORS: Record<string, 'and' | 'or' | 'xor'> = { '&': 'and', '|': 'or', '^': 'xor' };

export function pinsIn(condition?: Condition): Pin[] {
  if (!condition) return [];
  return condition.operator === 'flow' ? [condition.pin] : condition.operands.flatMap(pinsIn);
}

export function resolveController(
  unit: Unit,
  controller: Controller,
  dictionary: Dictionary,
  findings: Findings,
): StateMachine {
  const at = unit.parent!.id;
  const resolve = (kind: Equation['kind'], expression: Expression): Condition => {
    if (expression.kind === 'name')
      return { operator: 'flow', pin: pinNamed(unit, kind, expression.name, expression.spot) };
    const operands = 'operands' in expression ? expression.operands : [];
    const inner = (): Condition[] => operands.map((operand) => resolve(kind, operand));
    if (expression.kind === 'unary' && expression.operator === '!')
      return { operator: 'not', operands: inner() };
    if (expression.kind === 'binary' && expression.operator in OPERATORS)
      return { operator: OPERATORS[expression.operator], operands: inner() };
    return fail('an equation can hold only event flows, !, &, | and ^', expression.spot);
  };
  const equations = new Map(
    controller.equations.map(({ kind, name, expression }) => {
      const id = equationId(at, name);
      const condition = findings.attempt(() => {
        const resolved = resolve(kind, dictionary.parser(id, 'expression', expression).whole());
        if (kind === 'action') actionsOf(resolved, findings.spotOf(id));
        return resolved;
      });
      return [`${kind} ${name}`, condition];
    }),
  );
  const states = primitiveStates(controller);
  const moveOf = (transition: Transition, source?: PrimitiveState): Move => {
    const id = transitionId(at, transition);
    const spot = findings.spotOf(id);
    const [event, action] = (['event', 'action'] as const).map((kind) => {
      const name = transition[kind];
      if (name === undefined || equations.has(`${kind} ${name}`))
        return equations.get(`${kind} ${name}`);
      return findings.attempt(() => resolve(kind, { kind: 'name', name, spot }));
    });
    const target = stateEntered(controller, transition);
    const to = states.findIndex(({ name }) => name === target);
    // A move within a nested state does not enter that state again.
    const staysIn = (owner: State): boolean =>
      [transition.from, transition.to].every((end) =>
        statesIn(owner.states).some(({ name }) => name === end),
      );
    const starts = [...states[to].table].flatMap(([process, { activation, owner }]) =>
      activation === 'once' && !(staysIn(owner) && source?.table.get(process)?.owner === owner)
        ? process
        : [],
    );
    return { id, to, starts, event, actions: action ? actionsOf(action, spot) : [] };
  };
  return {
    reset: moveOf(controller.transitions.find(({ from }) => from === RESET)!),
    states: states.map((state) => ({
      ...state,
      exits: state.exits.map((exit) => moveOf(exit, state)),
    })),
  };
}

function pinNamed({ pins }: Unit, kind: Equation['kind'], name: string, spot: Spot): Pin {
  const own = pins.filter(({ direction }) => direction === (kind === 'event' ? 'in' : 'out'));
  const way = kind === 'event' ? 'enters' : 'leaves';
  const names = own.map((pin) => pin.name);
  return (
    own[names.indexOf(name)] ??
    fail(`no event flow '${name}' ${way} this controller; ${adviseName(name, names)}`, spot)
  );
}

function actionsOf(condition: Condition, spot: Spot): Move['actions'] {
  if (condition.operator === 'flow') return [{ pin: condition.pin, level: true }];
  const { operator, operands } = condition;
  if (operator === 'and') return operands.flatMap((operand) => actionsOf(operand, spot));
  const [inner] = operands;
  if (operator === 'not' && inner.operator === 'flow' && inner.pin.net.kind !== 'event')
    return [{ pin: inner.pin, level: false }];
  return fail('an action is event flows joined by &, and only a continuous one can have !', spot);
}
