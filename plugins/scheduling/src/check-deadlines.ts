import { CheckError, definePass } from '@cosyra/core';
import { judgeSchedules } from '@cosyra/ir';

const MOST_NOTES = 10;

export const checkDeadlines = definePass({
  name: 'check-deadlines',
  summary: 'Fails the run if the schedule misses a deadline.',
  needs: ['implementations'],
  run(design) {
    const owners = design.application!.graphs.flatMap((graph) => [graph, ...graph.tasks]);
    if (owners.every(({ deadline }) => deadline === undefined)) return;
    const [worst, ...others] = judgeSchedules(design).evaluations[0].misses;
    if (!worst) return;
    const notes = others
      .slice(0, MOST_NOTES)
      .map(({ message, location }) => ({ message, location }));
    if (others.length > MOST_NOTES) {
      const message = `${others.length - MOST_NOTES} more deadlines are missed`;
      notes.push({ message, location: undefined });
    }
    throw new CheckError(worst.message, worst.location, notes);
  },
});
