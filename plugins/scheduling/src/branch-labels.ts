/**
 * Branch labels, after Xie and Wolf: each task lists the forks that enclose it, outermost first,
 * with the outcome of each. Where branches are not properly nested, a task takes its longest input's
 * label and a join what its inputs have in common, so an exclusion may be missed but is never wrong.
 */
import type { Conditions, Guard } from '@cosyra/timetable';

export class BranchLabel implements Guard {
  constructor(readonly branches: { fork: number; outcome: number }[]) {}

  excludes(other: BranchLabel): boolean {
    const level = this.agreement(other);
    const [mine, theirs] = [this.branches.at(level), other.branches.at(level)];
    return mine !== undefined && mine.fork === theirs?.fork;
  }

  /** How many branches, from the front, the two have in common. */
  agreement(other: BranchLabel): number {
    const level = this.branches.findIndex(
      ({ fork, outcome }, at) =>
        fork !== other.branches[at]?.fork || outcome !== other.branches[at].outcome,
    );
    return level < 0 ? this.branches.length : level;
  }
}

/** What is in no branch has no label. */
export function labelBranches(
  conditions: Conditions,
): Record<'ofTask' | 'ofEdge', (BranchLabel | undefined)[]> {
  const { ofTask, ofEdge } = conditions.propagate<BranchLabel>({
    always: new BranchLabel([]),
    branch: ({ branches }, fork, outcome) => new BranchLabel([...branches, { fork, outcome }]),
    all: (first, second) => (second.branches.length > first.branches.length ? second : first),
    any: (first, second) => new BranchLabel(first.branches.slice(0, first.agreement(second))),
  });
  const unlessEmpty = (label: BranchLabel) => (label.branches.length > 0 ? label : undefined);
  return { ofTask: ofTask.map(unlessEmpty), ofEdge: ofEdge.map(unlessEmpty) };
}
