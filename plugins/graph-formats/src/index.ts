import { definePlugin } from '@cosyra/core';
import { dataflowReader } from './dot/dataflow-reader';
import { dotReader } from './dot/reader';
import { generateGraph } from './generate';
import { gxlReader } from './gxl';
import { sdf3Reader } from './sdf3/reader';
import { stgReader } from './stg';
import { tgffReader } from './tgff/reader';
import { writeGraph } from './write';
import { yamlReader } from './yaml';

export default definePlugin({
  name: 'graph-formats',
  readers: [stgReader, dotReader, yamlReader, tgffReader, gxlReader, sdf3Reader, dataflowReader],
  passes: [generateGraph],
  emitters: [writeGraph],
});
