import { definePlugin } from '@cosyra/core';
import { dvs, exactDvs } from './passes';

export default definePlugin({ name: 'dvs', passes: [dvs, exactDvs] });
