import { lineageOf, type CheckedDesign, type Unit } from '@cosyra/picsil';

/** A controller that can keep a unit from running. */
export interface Governor {
  controller: Unit;
  /** The row of its tables that the unit falls under. */
  process: string;
  /** Whether switching off ends a run at once. */
  aborts: boolean;
}

export function governorsOf(unit: Unit, { machines }: CheckedDesign): Governor[] {
  let wantsAbort = false;
  return lineageOf(unit).flatMap(({ node, parent }) => {
    if (node.kind !== 'process') return [];
    wantsAbort ||= node.aborts ?? false;
    const controller = parent?.children.find((each) => machines.has(each));
    const states = controller ? machines.get(controller)!.states : [];
    const activations = states.map(({ table }) => table.get(node.name)!.activation);
    if (activations.every((activation) => activation === 'on')) return [];
    return {
      controller: controller!,
      process: node.name,
      aborts: wantsAbort && activations.includes('off'),
    };
  });
}
