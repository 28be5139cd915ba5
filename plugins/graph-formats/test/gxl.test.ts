import { tryRun } from '@cosyra/testkit';

const attr = (name, value) => `<attr name="${name}"><int>${value}</int></attr>`;
const TEXT = `<?xml version="1.0"?>
<!DOCTYPE gxl SYSTEM "absent.dtd">
<gxl><graph id="g">${attr('Number of processors', 3)}
<node id="007">${attr('Weight', 5)}${attr('Processor', 2)}</node>
<node id='a&amp;&#x42;'>${attr('Weight', 2)}</node>
<edge from="007" to="a&amp;B">${attr('Weight', 4)}</edge>
</graph></gxl>`;
const schedule = (text) => tryRun('schedule', { path: 'in.gxl', text });

test('GXL gives names as written, weights and the number of processors', async () => {
  const { design, metrics } = await schedule(TEXT);
  expect(design.application.graphs[0]).toMatchObject({
    tasks: [{ name: '007', time: 5, location: { line: 4, column: 1 } }, { name: 'a&B' }],
    edges: [{ volume: 4 }],
  });
  expect(metrics).toMatchObject({ processors: 3, makespan: 7 });
});

test.each([
  ['SYSTEM "absent.dtd"', '[<!ENTITY five "5">]', '2:16: error: XML entities are not read'],
  ['id="007"', 'id="&bond;"', '4:1: error: XML entities such as &bond;'],
  ['<int>5', '<int>five', "4:16: error: the weight, 'five', is not a number"],
  ['</graph>', '', 'error: this is not valid XML'],
  ['id="g"', 'edgemode="undirected"', '6:1: error: a task graph is directed'],
  ['from="007"', 'from="7"', "6:1: error: there is no task '7'"],
])('with %s as %s it is refused', async (good, bad, message) => {
  const { exitStatus, log } = await schedule(TEXT.replace(good, bad));
  expect([exitStatus, log]).toEqual([2, expect.stringContaining(message)]);
});
