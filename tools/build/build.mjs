/** `npm run build` */
import { build } from './dist.mjs';
import { install } from './install.mjs';

install();
await build();
