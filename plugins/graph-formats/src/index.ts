import { definePlugin } from '@cosyra/core';
import { dotReader } from './dot/reader';
import { stgReader } from './stg';
import { yamlReader } from './yaml';

export default definePlugin({ name: 'graph-formats', readers: [stgReader, dotReader, yamlReader] });
