import { run, tryRun } from '@cosyra/testkit';

const design = (body) => ({
  path: 'blink.cir',
  text: `--- hardware\ntop blink module blink { output light: i1 ${body} }`,
});
const BLINK = design('register light: i1 = 0 clocked { light <= not(light) }');

test('a run with hardware writes the Verilog and its bench unasked', async () => {
  const { text } = await run([], BLINK);
  expect(text('blink.v')).toContain('light <= !light;');
  expect(text('blink_tb.v')).toContain('blink dut (');
});

test('hardware that fails its check is not written', async () => {
  const { exitStatus, files, log } = await tryRun([], design(''));
  expect(exitStatus).toBe(2);
  expect(log).toContain("no wire or register drives the output 'light'");
  expect([...files.keys()]).not.toContain('blink.v');
});
