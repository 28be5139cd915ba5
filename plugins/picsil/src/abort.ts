/** Makes a run end in the first cycle in which `stop` is high, and changes no timing otherwise. */
import { childrenOf, Footprints, mapChildActions, type Action, type Term } from '@cosyra/ir';
import type { Part } from './circuit';
import { serial, tick, when } from './logic';

/** `stop` must stay high until the run has ended. It is tested wherever a new cycle may begin. */
export function makeAbortable(part: Part, stop: Term): Action {
  const behaviour = part.behaviour();
  const footprints = new Footprints({ top: behaviour.name, behaviours: [behaviour] }, behaviour);
  const openings = new Set(part.constraints?.map(({ from }) => from));

  const leavable = (action: Action): Action => {
    const tag = part.names.fresh('run');
    return { kind: 'compound', order: 'serial', actions: [guard(action, tag)], tag };
  };

  const guard = (action: Action, scope: string): Action => {
    if (footprints.of(action).slots === 0) return action;
    const test = (): Action => when(stop, { kind: 'leave', scope });
    const inner = (child: Action): Action => guard(child, scope);
    const { location } = action;
    if (action.kind === 'idle')
      return {
        ...serial(...Array.from({ length: action.cycles }, () => [tick(), test()]).flat()),
        location,
      };
    if (action.kind === 'assign')
      return { ...serial(tick(), test(), { ...action, isTimed: undefined }), location };
    if (action.kind === 'loop')
      return serial({ ...action, body: serial(test(), inner(action.body)) }, test());
    // A block with a `maxtime` is bounded, and runs to its end.
    if (action.kind === 'if' && openings.has(childrenOf(action.body)[0]?.tag ?? ''))
      return serial(action, test());
    if (action.kind !== 'compound' || action.order === 'serial')
      return mapChildActions(action, inner);
    if (action.order === 'parallel') return serial(mapChildActions(action, leavable), test());
    return { ...action, order: 'serial', actions: footprints.layersOf(action.actions).map(inner) };
  };

  return leavable(part.body);
}
