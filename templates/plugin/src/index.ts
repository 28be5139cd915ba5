import { definePass, definePlugin } from 'cosyra/core';

interface Options {
  threshold: number;
}

const countLongTasks = definePass<Options>({
  name: '__NAME__',
  summary: 'Counts the tasks that take longer than a threshold.',
  needs: ['application'],
  provides: [],
  options: {
    type: 'object',
    properties: {
      threshold: { type: 'number', default: 10, description: 'The longest time of a short task.' },
    },
  },
  run(design, context) {
    const tasks = design.application?.graphs.flatMap((graph) => graph.tasks) ?? [];
    const long = tasks.filter((task) => (task.time ?? 0) > context.options.threshold);
    context.metric('longTasks', long.length);
  },
});

export default definePlugin({ name: '__NAME__', passes: [countLongTasks] });
