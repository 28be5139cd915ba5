/** Runs the programs of c-testsuite, each of which must return 0 and print its `.expected` file. */
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { judge, printCounts, settingsOf } from './judge-c.mjs';

const list = { type: 'string', multiple: true, default: [] };
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { set: list, only: list },
});
const [folder] = positionals;
const names = (positionals.length === 1 && existsSync(folder) ? readdirSync(folder) : []).filter(
  (name) =>
    name.endsWith('.c') && (values.only.length === 0 || values.only.includes(name.slice(0, -2))),
);
if (names.length === 0) {
  console.error(
    'usage: node tools/benchmarks/c-testsuite.mjs tests/single-exec [--set NAME=VALUE] [--only 00001]',
  );
  process.exit(2);
}

const results = [];
for (const name of names.sort()) {
  const path = join(folder, name);
  const expected = { output: readFileSync(`${path}.expected`, 'latin1'), status: 0 };
  const { verdict, reason } = await judge(path, expected, settingsOf(values.set));
  if (reason) console.log(`${name} ${verdict}: ${reason}`);
  results.push({ verdict });
}
printCounts(results, ['agreed', 'wrong', 'refused']);
