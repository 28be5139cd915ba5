import { CheckError, definePass } from '@cosyra/core';
import { explainMiss, judgeSchedules } from '@cosyra/ir';

const MOST_NOTES = 10;

export const checkDeadlines = definePass({
  name: 'check-deadlines',
  summary: 'Fails the run if the schedule misses a deadline or breaches a limit, and explains why.',
  needs: ['implementations'],
  run(design, context) {
    const isTimed = design.application!.graphs.some(
      ({ deadline, period, downtime, tasks }) =>
        (deadline ?? period ?? downtime) !== undefined ||
        tasks.some(
          (task) => (task.deadline ?? task.softDeadline ?? task.detectionTime) !== undefined,
        ),
    );
    if (!isTimed && !design.application!.limits) return;
    const [{ misses, softMisses, breaches }] = judgeSchedules(design).evaluations;
    if (softMisses.length > 0) {
      const more = softMisses.length > 1 ? ` (${softMisses.length - 1} more are missed)` : '';
      context.warn(softMisses[0].message + more, softMisses[0].location);
    }
    const [worst, ...others] = misses;
    if (!worst) {
      const [breach, ...more] = breaches.map(({ message, location }) => ({ message, location }));
      if (breach) throw new CheckError(breach.message, breach.location, more);
      return;
    }
    const notes = [
      ...explainMiss(worst).map((message) => ({ message, location: undefined })),
      ...others.slice(0, MOST_NOTES).map(({ message, location }) => ({ message, location })),
    ];
    if (others.length > MOST_NOTES) {
      const message = `${others.length - MOST_NOTES} more deadlines are missed`;
      notes.push({ message, location: undefined });
    }
    throw new CheckError(worst.message, worst.location, notes);
  },
});
