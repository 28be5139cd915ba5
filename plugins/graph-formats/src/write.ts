import type { Emitter } from '@cosyra/core';
import { printApplication, printPlatform, type Application } from '@cosyra/ir';
import { writeDot } from './dot/writer';
import { writeTgff } from './tgff/writer';

export const writeGraph: Emitter<{
  format: 'yaml' | 'dot' | 'tgff';
  name: string;
  simplify: boolean;
}> = {
  name: 'write-graph',
  summary: 'Writes the task graphs as YAML, DOT or TGFF.',
  needs: ['application'],
  options: {
    type: 'object',
    properties: {
      format: {
        type: 'string',
        enum: ['yaml', 'dot', 'tgff'],
        default: 'yaml',
        description: 'Also the extension of the file.',
      },
      simplify: {
        type: 'boolean',
        default: false,
        description:
          'For TGFF: leaves out pipelining, probabilities, costs by level and edges to later iterations.',
      },
      name: {
        type: 'string',
        pattern: '^[^/\\\\]+$',
        default: 'graph',
        description: "The file's name, without the extension.",
      },
    },
  },
  emit({ application, platform }, context) {
    const { format, name, simplify } = context.options;
    const writers = {
      yaml: () => printApplication(application!, { locations: false }),
      dot: () => writeDot(application!),
      tgff: () =>
        writeTgff(simplify ? simplified(application!) : application!, platform, (message) =>
          context.warn(message),
        ),
    };
    context.writeFile(`${name}.${format}`, writers[format]());
    if (platform)
      context.writeFile(`${name}-platform.yaml`, printPlatform(platform, { locations: false }));
  },
};

/** Iterations then follow one another, which keeps every edge with a distance. */
function simplified(original: Application): Application {
  const application = structuredClone(original);
  for (const graph of application.graphs) {
    delete graph.pipelined;
    graph.edges = graph.edges.filter(({ distance }) => !distance);
    for (const task of graph.tasks) {
      delete task.probabilities;
      for (const cost of Object.values(task.costs ?? {})) delete cost.levels;
    }
  }
  return application;
}
