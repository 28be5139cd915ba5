import type { Emitter } from '@cosyra/core';
import { printApplication, printPlatform } from '@cosyra/ir';
import { writeDot } from './dot/writer';
import { writeTgff } from './tgff/writer';

export const writeGraph: Emitter<{ format: 'yaml' | 'dot' | 'tgff'; name: string }> = {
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
      name: {
        type: 'string',
        pattern: '^[^/\\\\]+$',
        default: 'graph',
        description: "The file's name, without the extension.",
      },
    },
  },
  emit({ application, platform }, context) {
    const { format, name } = context.options;
    const writers = {
      yaml: () => printApplication(application!, { locations: false }),
      dot: () => writeDot(application!),
      tgff: () => writeTgff(application!, platform, (message) => context.warn(message)),
    };
    context.writeFile(`${name}.${format}`, writers[format]());
    if (platform)
      context.writeFile(`${name}-platform.yaml`, printPlatform(platform, { locations: false }));
  },
};
