import { InputError, shellWord } from '@cosyra/core';
import { parseTraffic } from '@cosyra/ir';
import { trafficReader } from './traffic-reader';

const NETWORK = /^topology[ \t]*:/m;

export const yamlReader = trafficReader({
  name: 'core-graph-yaml',
  summary: 'Reads core graphs in the YAML form of the traffic view.',
  extensions: ['.yaml', '.yml'],
  recognises: ({ text }) => /^(flows|traces|applications)[ \t]*:/m.test(text) || NETWORK.test(text),
  parse({ path, text }) {
    if (NETWORK.test(text))
      throw new InputError(
        `this describes a network; give it as --set ${shellWord(`network=${path}`)}`,
        {
          file: path,
        },
      );
    return parseTraffic(text, { file: path, line: 1 });
  },
});
