import { definePlugin } from '@cosyra/core';
import { crusade } from './crusade';
import { generateSystem } from './generate';

export default definePlugin({ name: 'reconfiguration', passes: [crusade, generateSystem] });
