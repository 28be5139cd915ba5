import { InputError } from '@cosyra/core';
import { parseApplication } from '@cosyra/ir';
import { graphReader } from './graph-reader';

export const yamlReader = graphReader({
  name: 'task-graph-yaml',
  summary: 'Reads task graphs in the YAML form of the application view.',
  extensions: ['.yaml', '.yml'],
  recognises: ({ text }) =>
    /^(tasks|graphs|processorTypes)[ \t]*:|[{,]\s*["']?tasks["']?\s*:|^\s*"tasks"\s*:/m.test(text),
  parse({ path, text }) {
    if (/^processorTypes[ \t]*:/m.test(text)) {
      const message = `this describes a platform; give it as '--set platform=${path}'`;
      throw new InputError(message, { file: path });
    }
    return parseApplication(text, { file: path, line: 1 });
  },
});
