import { definePlugin } from '@cosyra/core';
import { buildPlatform } from './build-platform';
import { checkDeadlines } from './check-deadlines';
import { heft } from './heft';

export default definePlugin({ name: 'scheduling', passes: [buildPlatform, heft, checkDeadlines] });
