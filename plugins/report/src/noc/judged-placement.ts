import type { Analysis, EmitterContext } from '@cosyra/core';
import { judgePlacements, type PlacementEvaluation } from '@cosyra/ir';

export const PLACEMENT_VIEWS = ['traffic', 'network', 'placements'] as const;

/** Nothing is drawn or written of a placement that the judge rejects. */
export const JUDGED_PLACEMENT: Analysis<PlacementEvaluation | undefined> = {
  name: 'judged-placement',
  summary: "The judge's account of the first placement; nothing if it is invalid.",
  needs: PLACEMENT_VIEWS,
  compute: ({ traffic, network, placements }) =>
    judgePlacements({ traffic, network, placements: placements!.slice(0, 1) }).evaluations[0],
};

/** A failed run has no result, except a valid placement that overloads a link. */
export function placementToWrite(context: EmitterContext): PlacementEvaluation | undefined {
  const placement = context.analysis(JUDGED_PLACEMENT);
  return context.report.status === 'ok' || placement?.overloaded.length ? placement : undefined;
}

/** A placement that overloads a link helps to see why, but must not be taken for a result. */
export function writeResult(context: EmitterContext, name: string, contents: string): void {
  context.writeFile(context.report.status === 'ok' ? name : `failed/${name}`, contents);
}
