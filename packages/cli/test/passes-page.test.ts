import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { findHome, openRegistry } from '@cosyra/core';
import { sourceCatalogue } from '@cosyra/testkit';
import { passesPage } from '../src/passes-page';

test('docs/passes.md is current; `npm run docs` rewrites it', async () => {
  const registry = await openRegistry({ catalogue: sourceCatalogue() });
  expect(readFileSync(join(findHome(), 'docs', 'passes.md'), 'utf8')).toBe(passesPage(registry));
});
