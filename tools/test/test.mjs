/**
 * `npm test` installs what is missing, then runs ESLint, the type checker and the tests.
 * `npm test -- WORDS` skips ESLint and hands the words to Jest.
 */
import { build } from '../build/dist.mjs';
import { install } from '../build/install.mjs';
import { demand, scriptOf } from '../build/workspace.mjs';
import { provideTools } from './outside-tools.mjs';

const words = process.argv.slice(2);
const isCi = !['', '0', 'false'].includes(process.env.CI ?? '');

install();
const skipped = provideTools();
if (skipped.length > 0) {
  const list = skipped.map((line) => `  ${line}\n`).join('');
  process.on('exit', () => console.error(`\nThese checks were skipped:\n${list}`));
}
if (words.length === 0) {
  console.error('ESLint');
  await import('./lint.mjs');
}
console.error('Type checker and build');
await build();
console.error('Tests');
const quiet = '--disable-warning=ExperimentalWarning';
demand(process.execPath, ['--experimental-vm-modules', quiet, scriptOf('jest'), ...words]);
if (skipped.length > 0 && isCi) {
  console.error('Under CI, a skipped check is a failure.');
  process.exitCode = 1;
}
