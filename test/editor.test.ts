import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { withTools } from '@cosyra/testkit';
import { reportIn, ROOT, scratch } from './command';
import { openEditor } from './editor-page';

const inChromium = withTools(test, 'chromium');
const textOf = (...path) => readFileSync(join(...path), 'utf8');
const example = (name) => textOf(ROOT, 'examples', 'picsil', `${name}.picsil`);

inChromium('two processes are drawn, saved, reopened, simulated and synthesised', async () => {
  const folder = scratch();
  let user = await openEditor(folder, 'chain.picsil');
  await user.add('entity', 'world', 700, 400);
  await user.add('process', 'twice', 500, 200);
  await user.add('process', 'plus_one', 900, 200);
  await user.connect('/world', '/twice', 'Discrete', 'sample');
  await user.connect('/twice', '/plus_one', 'Discrete', 'doubled');
  await user.connect('/plus_one', '/world', 'Continuous', 'result');
  await user.write('/twice', 'seqbegin send(doubled, 2 * receive(sample)); seqend');
  await user.write('/plus_one', 'seqbegin\n  write(result, receive(dubled) + 1);\nseqend');

  await user.page.getByRole('button', { name: /dubled.*plus_one, line 2/ }).click();
  await user.shape('/plus_one', '[data-mark=error]').waitFor();
  expect(await user.page.locator('.inspector .cm-lintRange-error').textContent()).toBe('dubled');
  await user.page.keyboard.press('ArrowRight');
  await user.page.keyboard.type('o');
  await user.page.getByText('None.').waitFor();
  await user.save();
  const place = textOf(folder, 'chain.picsil').match(/\/twice at .*/)[0];
  await user.stop();

  user = await openEditor(folder, 'chain.picsil');
  const { page } = user;
  expect(await page.locator('[data-id]').count()).toBe(6);
  await user.click('/plus_one');
  expect(await user.field('Body').textContent()).toContain('receive(doubled) + 1');
  await user.press('Synthesis', 'tab');
  await user.press('Vectors', 'tab');
  await user.press('Insert the ports');
  await user.field('vectors').getByText('sample_valid,').waitFor();
  await user
    .field('vectors')
    .fill('repeat, sample, sample_valid, result\n9, 20, 1, -\n1, -, 0, 40');
  expect(await user.run('simulate')).toMatch(/^Failed/);
  await page.getByRole('button', { name: /result is 41, not 40/ }).click();
  await page.keyboard.press('End');
  await page.keyboard.press('Backspace');
  await page.keyboard.type('1');
  expect(await user.run('simulate')).toMatch(/^Done/);
  await page.getByText('Values at cycle 0 of 10').waitFor();

  expect(await user.run('hdl-to-verilog')).toMatch(/^Done/);
  await page.frameLocator('iframe').getByText('passed', { exact: true }).waitFor();
  expect(reportIn(folder, 'out/chain/hdl-to-verilog').status).toBe('ok');
  expect(textOf(folder, 'out/chain/hdl-to-verilog/chain.v')).toContain('module chain');

  await user.press('Pads', 'tab');
  await page.getByLabel(/: clk$/).click();
  await page.getByLabel(/^Pad 3:/).click();
  await user.save();
  expect(textOf(folder, 'chain.pads.csv')).toContain('\n3,clk,');
  expect(textOf(folder, 'chain.csv')).toMatch(/41$/);
  expect(textOf(folder, 'chain.picsil')).toContain(place);
});

inChromium('levels and states follow each edit, and every step can be undone', async () => {
  const original = example('image-combiner');
  const folder = scratch({ 'a.picsil': original });
  const user = await openEditor(folder, 'a.picsil');
  const { page } = user;
  const saved = async () => (await user.save(), textOf(folder, 'a.picsil'));

  await user.connect('/cameras', '/combine_streams', 'Discrete', 'gain');
  await user.click('/combine_streams', { clickCount: 2 });
  await user.shape('/combine_streams/link:gain', '[data-mark=error]').waitFor();
  await user.connect('/combine_streams/link:gain', '/combine_streams/update_threshold');
  await user.click('/combine_streams/new_stream:apply_threshold->link');
  await page.keyboard.press('F2');
  await user.enter('pixels');
  await user.drag(
    await user.at('/combine_streams/threshold'),
    await user.at('/combine_streams/mode'),
  );
  await page.getByText("'mode' is in the way").waitFor();

  await user.click('/combine_streams/mode', { clickCount: 2 });
  await user.add('state', 'resting', 800, 440);
  await user.connect('/combine_streams/state:processing', '/combine_streams/state:resting');
  await user.field('Event').selectOption('finished');
  await user.click('/combine_streams/state:resting');
  await user.field('add_images in resting').click();
  await user.press('Arrange');
  const text = await saved();
  for (const part of [
    'flow gain: link -> update_threshold;',
    'send(pixels, result);',
    'flow discrete PIXEL pixels: combine_streams -> display;',
    'state resting { once add_images; on apply_threshold, update_threshold; }',
    'processing -> resting: finished;',
    '/combine_streams/threshold at 540 255;',
  ])
    expect(text).toContain(part);

  await user.press('Export');
  const [download] = await Promise.all([
    page.waitForEvent('download'),
    user.press('Diagram as SVG', 'menuitem'),
  ]);
  expect(textOf(await download.path())).toMatch(/^<svg xmlns=[^]*>resting<\/text>/);

  await user.press('image_combiner');
  await user.click('/cameras');
  await page.keyboard.press('Delete');
  await page
    .locator('dialog', { hasText: 'the flow gain, link → update_threshold' })
    .getByText('Delete', { exact: true })
    .click();
  await user.shape('/cameras').waitFor({ state: 'detached' });
  expect(await saved()).not.toContain('gain');

  for (let step = 0; step < 12; step++) await page.keyboard.press('Control+z');
  expect(await saved()).toBe(original);
  for (let step = 0; step < 12; step++) await page.keyboard.press('Control+Shift+z');
  await page.keyboard.press('Control+z');
  expect(await saved()).toBe(text);
});

inChromium(
  'a change on disk is noticed, a broken file can be mended, and markup stays text',
  async () => {
    const markup = '<img src=x class=intruder>';
    const file = `${markup}.picsil`;
    const original = example('traffic-light');
    const folder = scratch({ [file]: original.replace('entity timer;', 'entity timer') });
    const path = join(folder, file);
    const user = await openEditor(folder, file);
    const { page } = user;
    expect(await page.locator('h1').textContent()).toBe(file);
    await page.locator('.cm-lintRange-error').waitFor();
    await page.keyboard.type(';');
    await user.press('Diagram', 'tab');
    await user.shape('/timer').waitFor();

    writeFileSync(path, original.replaceAll('sensor', 'loop'));
    await page.keyboard.press('Control+s');
    await page.getByText('has changed on disk, and here too').waitFor();
    expect(textOf(path)).toContain('entity loop;');
    await user.press('Load it from disk');
    await user.shape('/loop').waitFor();

    writeFileSync(path, `${original}\nappendix {\n#include "${markup}"\n}`);
    await user.shape('/sensor').waitFor();
    await page.getByText(`cannot find the file '${markup}'`).waitFor();
    await user.click('/sensor');
    await user.field('Name').fill(markup);
    await page.keyboard.press('Enter');
    await page.getByText(`'${markup}' is not a name`).waitFor();
    expect(await page.locator('.intruder').count()).toBe(0);
  },
);
