/** `npm run docs` writes the page of passes from their declarations. */
import './build.mjs';
import { writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { root } from './workspace.mjs';

const require = createRequire(join(root, 'dist', 'core.js'));
const registry = await require('@cosyra/core').openRegistry();
writeFileSync(
  join(root, 'docs', 'passes.md'),
  require('@cosyra/cli/passes-page').passesPage(registry),
);
