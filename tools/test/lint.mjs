/** `npm run lint` */
import { install } from '../build/install.mjs';
import { demand, scriptOf } from '../build/workspace.mjs';

install();
// Without a cached project graph, Nx's boundary rule passes everything.
demand(process.execPath, [scriptOf('nx'), 'show', 'projects'], { stdio: ['ignore', 'ignore', 2] });
demand(process.execPath, [scriptOf('eslint'), '--max-warnings=0', '.']);
