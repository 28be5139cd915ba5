/** Edits of a controller's state diagram, activation tables and equations. */
import { diagramAt, entryAt, processesOf, stateId, statesIn } from '../ids';
import { RESET } from '../model';
import type {
  Activation,
  Controller,
  Equation,
  Id,
  PicsilDocument,
  State,
  Transition,
} from '../model';
import { applyEdit, demandName, refuse, setFields, type Edited } from './apply';

function controllerAt(document: PicsilDocument, diagram: Id): Controller {
  return diagramAt(document, diagram).controller ?? refuse(`${diagram} has no controller`);
}

/** All processes are on in it, or as in the state that it is `within`. The first follows reset. */
export function addState(
  original: PicsilDocument,
  diagram: Id,
  name: string,
  within?: string,
): Edited {
  demandName(name);
  if (name.toLowerCase() === RESET) refuse(`'${name}' is a keyword; choose another name`);
  return applyEdit(original, (document) => {
    const { states, transitions } = controllerAt(document, diagram);
    const state: State = { name, table: [] };
    if (within)
      (entryAt(document, stateId(diagram, within), 'state').object.states ??= []).push(state);
    else {
      state.table = processesOf(diagramAt(document, diagram)).map((each) => ({
        process: each.name,
        activation: 'on',
      }));
      if (states.push(state) === 1 && transitions.length === 0)
        transitions.push({ from: RESET, to: name });
    }
    return state;
  });
}

/** Without an activation, the state inherits the row. */
export function setActivation(
  original: PicsilDocument,
  id: Id,
  process: string,
  activation?: Activation,
): Edited {
  return applyEdit(original, (document) => {
    const { object: state, diagram } = entryAt(document, id, 'state');
    const at = state.table.findIndex((row) => row.process === process);
    if (activation && !processesOf(diagram).some(({ name }) => name === process))
      refuse(`'${process}' is no process here`);
    state.table.splice(
      at < 0 ? state.table.length : at,
      1,
      ...(activation ? [{ process, activation }] : []),
    );
    return state;
  });
}

function admit({ states }: Controller, transition: Transition): Transition {
  const { from, to, event, action } = transition;
  for (const name of from === RESET ? [to] : [from, to])
    if (!statesIn(states).some((state) => state.name === name))
      refuse(`there is no state '${name}'`);
  for (const label of [event, action]) label?.split('\\').forEach(demandName);
  return transition;
}

export function addTransition(original: PicsilDocument, diagram: Id, given: Transition): Edited {
  return applyEdit(original, (document) => {
    const controller = controllerAt(document, diagram);
    const transition = admit(controller, setFields({ from: '', to: '' }, given));
    controller.transitions.push(transition);
    return transition;
  });
}

/** Changes its ends or its label. */
export function changeTransition(
  original: PicsilDocument,
  id: Id,
  changes: Partial<Transition>,
): Edited {
  return applyEdit(original, (document) => {
    const { object, diagram } = entryAt(document, id, 'transition');
    return admit(diagram.controller!, setFields(object, changes));
  });
}

export function addEquation(original: PicsilDocument, diagram: Id, given: Equation): Edited {
  demandName(given.name);
  return applyEdit(original, (document) => {
    const equation = { ...given, expression: given.expression.trim() };
    controllerAt(document, diagram).equations.push(equation);
    return equation;
  });
}

/** Puts a transition before the previous one from its state, so that it wins when both are enabled. */
export function preferTransition(original: PicsilDocument, id: Id): Edited {
  return applyEdit(original, (document) => {
    const { object, siblings } = entryAt(document, id, 'transition');
    const own = siblings.indexOf(object);
    const rival = siblings.findLastIndex(({ from }, at) => at < own && from === object.from);
    if (rival < 0) refuse(`it is the first from '${object.from}' already`);
    siblings.splice(rival, 0, ...siblings.splice(own, 1));
    return object;
  });
}
