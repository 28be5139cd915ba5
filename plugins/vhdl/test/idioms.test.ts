/** Each file is a design in some common style. A line `-- entity` stands for that of `ghdl.ts`, with the packages after it. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { run, withTools } from '@cosyra/testkit';
import { asProcesses, entity, stimuli, underGhdl } from './ghdl';

const FOLDER = join(__dirname, 'idioms');

withTools(test, 'ghdl').each(readdirSync(FOLDER))('%s agrees with GHDL', async (name) => {
  const text = readFileSync(join(FOLDER, name), 'utf8').replace(/-- entity(.*)/, (_, packages) =>
    entity(32, packages || undefined),
  );
  const rows = stimuli(40);
  const expected = underGhdl(text, 32, rows).map((row) => row.replace(/[UX]/g, '.'));
  expect(new Set(expected).size).toBeGreaterThan(4);
  const { design } = await run(['read'], { path: name, text });
  expect(asProcesses(design.processes, 32, rows)).toEqual(
    expected.map((row) => expect.stringMatching(row)),
  );
});
