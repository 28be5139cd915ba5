/** The guards of `cosyra edit`, each tried on a server and on folders that the test has made. */
import * as fs from 'node:fs';
import { delimiter, join } from 'node:path';
import { cosyra, scratch } from './command';
import { startEditor, until } from './editor';

const DESIGN = `picsil 1;
design echo;
entity world;
process p seqbegin write(y, x); seqend
flow continuous boolean x: world -> p;
flow continuous boolean y: p -> world;
`;

const order = (design = DESIGN, flow = 'simulate') => ({ flow, settings: {}, texts: { design } });
const textOf = (...path) => fs.readFileSync(join(...path), 'utf8');
const onLinux = process.platform === 'linux' ? test : test.skip;

function script(folder, name, text) {
  fs.writeFileSync(join(folder, name), `#!/bin/sh\n${text}\n`, { mode: 0o755 });
  return join(folder, name);
}

test('the server demands its token, its Host and its Origin', async () => {
  const folder = scratch({ 'a.picsil': DESIGN });
  const { url, call, stop } = await startEditor(folder, 'a.picsil');
  const other = await startEditor(folder, 'a.picsil');
  const { version } = (await call('GET', 'file/design')).json;
  const save = (path, headers?) => call('PUT', path, { text: 'lost', version }, headers);
  const refused = await Promise.all([
    ...['/', '/main.js', '/status', `${other.url.pathname}status`].map((path) => call('GET', path)),
    call('GET', 'file/design', undefined, { host: `example.test:${url.port}`, origin: undefined }),
    call('GET', 'file/design', undefined, { origin: 'http://example.test' }),
    save('/file/design'),
    ...[undefined, 'null', other.url.origin].map((origin) => save('file/design', { origin })),
  ]);
  expect(refused.map(({ status }) => status)).toEqual(refused.map(() => 403));
  expect(refused.map(({ text }) => text).join()).not.toContain(url.pathname.slice(1, -1));
  expect(textOf(folder, 'a.picsil')).toBe(DESIGN);

  const page = await call('GET', '', undefined, {
    host: `localhost:${url.port}`,
    origin: undefined,
  });
  expect(page.headers['content-security-policy']).toMatch(/default-src 'none'; script-src 'self';/);
  for (const [method, path, body, status] of [
    ['GET', '%E0', undefined, 400],
    ['GET', '../catalogue.json', undefined, 404],
    ['GET', 'file/constructor', undefined, 404],
    ['PUT', 'file/design', { text: 1 }, 400],
    ['POST', 'run', order(DESIGN, './mine.yaml'), 400],
    ['POST', 'run', { ...order(), settings: { include: '..' } }, 400],
  ])
    expect([path, (await call(method, path, body)).status]).toEqual([path, status]);
  expect(await stop()).toBe(0);
});

onLinux(
  'it listens on loopback only, and gives the browser an address that works once',
  async () => {
    const folder = scratch();
    const env = { BROWSER: script(folder, 'browser', 'echo "$1" > address') };
    const { url, call } = await startEditor(folder, 'a.picsil', { env, flags: [] });
    const port = Number(url.port).toString(16).toUpperCase().padStart(4, '0');
    const listening = textOf('/proc/net/tcp').match(new RegExp(`\\w+:${port}(?= 0+:0000 0A)`, 'g'));
    expect(listening).toEqual([`0100007F:${port}`]);

    const address = await until(
      () => fs.existsSync(join(folder, 'address')) && textOf(folder, 'address'),
    );
    const { pathname } = new URL(address);
    expect(pathname).not.toContain(url.pathname.slice(1, -1));
    expect((await call('GET', pathname)).headers.location).toBe(url.pathname);
    expect((await call('GET', pathname)).status).toBe(403);
    expect(cosyra(folder, 'edit', 'a.picsil', '--port', url.port)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('it is in use'),
    });
  },
);

test('saving replaces the file whole, and never a version that it has not seen', async () => {
  const folder = scratch({ 'a.picsil': DESIGN.replaceAll('\n', '\r\n') });
  const path = join(folder, 'a.picsil');
  fs.chmodSync(path, 0o640);
  const { call } = await startEditor(folder, 'a.picsil');
  const { text, version } = (await call('GET', 'file/design')).json;
  expect(text).toBe(DESIGN);

  const reader = fs.openSync(path, 'r');
  const saved = await call('PUT', 'file/design', { text: 'one\n', version });
  expect([textOf(path), fs.statSync(path).mode & 0o777]).toEqual(['one\r\n', 0o640]);
  expect(fs.readFileSync(reader, 'utf8')).toContain('design echo');
  fs.closeSync(reader);

  // The same length and time, so that only the contents tell.
  const { atime, mtime } = fs.statSync(path);
  fs.writeFileSync(path, 'two\r\n');
  fs.utimesSync(path, atime, mtime);
  expect((await call('GET', 'status')).json.versions.design).not.toBe(saved.json.version);
  for (const base of [saved.json.version, ''])
    expect((await call('PUT', 'file/design', { text: 'three', version: base })).status).toBe(409);
  expect([textOf(path), fs.readdirSync(folder)]).toEqual(['two\r\n', ['a.picsil']]);
});

test("nothing outside the design's folder is read or written, even through a link", async () => {
  const around = scratch({ 'private.h': 'private words', 'other.picsil': DESIGN });
  const folder = join(around, 'design');
  fs.mkdirSync(join(folder, 'out', 'a', 'fpga'), { recursive: true });
  fs.writeFileSync(join(folder, 'own.h'), '#define ONE 1');
  for (const [name, target] of Object.entries({
    'a.csv': 'private.h',
    'a.pcf': 'absent',
    'linked.picsil': 'other.picsil',
    up: '.',
    'out/a/layout': '.',
    'out/a/fpga/failed': '.',
  }))
    fs.symlinkSync(join(around, target), join(folder, name));
  const { call, outcome } = await startEditor(folder, 'a.picsil');

  const names = ['../private.h', join(around, 'private.h'), 'up/private.h', 'a.csv'];
  const refused = await Promise.all([
    ...names.map((name) => call('GET', `include/${encodeURIComponent(name)}`)),
    call('GET', 'file/vectors'),
    ...['vectors', 'pins'].map((role) => call('PUT', `file/${role}`, { text: 'x', version: '' })),
    ...['layout', 'fpga'].map((flow) => call('POST', 'run', order(DESIGN, flow))),
  ]);
  expect(refused.map(({ status }) => status)).toEqual(refused.map(() => 403));

  const appendix = 'appendix {\n#include "own.h"\n#include "up/private.h"\n}';
  await call('POST', 'run', order(DESIGN + appendix));
  expect((await outcome()).messages).toMatchObject([
    { message: "cannot find the file 'up/private.h'", location: { file: 'a.picsil', line: 9 } },
  ]);
  expect((await call('GET', 'output/..%2F..%2F..%2Fown.h')).status).toBe(404);
  expect((await call('GET', 'output/report.html')).headers['content-security-policy']).toMatch(
    /^sandbox/,
  );
  expect(fs.readdirSync(around).sort()).toEqual(['design', 'other.picsil', 'private.h']);
  expect(textOf(around, 'private.h')).toBe('private words');

  for (const [file, reason] of [
    ['linked.picsil', "in the design's folder"],
    ['own.h', 'end in .picsil'],
    ['absent/a.picsil', 'its folder does not exist'],
  ])
    expect(cosyra(folder, 'edit', file, '--no-open')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(reason),
    });
});

onLinux.each(['the run', 'the server'])("stopping %s ends a tool's children too", async (what) => {
  const [folder, tools, temporary] = [scratch(), scratch(), scratch()];
  const record = join(tools, 'child');
  for (const name of ['yosys', 'nextpnr-ice40'])
    script(tools, name, `sleep 120 &\necho $! > '${record}'\nwait`);
  const env = { PATH: tools + delimiter + process.env.PATH, TMPDIR: temporary };
  const { call, stop } = await startEditor(folder, 'a.picsil', { env });
  await call('POST', 'run', order(DESIGN, 'fpga'));
  const pid = await until(() => fs.existsSync(record) && textOf(record).trim());
  const { run } = await until(async () => {
    const { json } = await call('GET', 'status');
    return json.run.steps.at(-1)?.id === 'bitstream' && json;
  });
  expect([run.status, run.progress > 0.5]).toEqual(['running', true]);
  expect((await call('POST', 'run', order())).status).toBe(409);

  if (what === 'the server') await stop('SIGTERM');
  else expect((await call('DELETE', 'run')).json.run.status).toBe('stopped');
  const isGone = () => {
    try {
      return / Z /.test(textOf(`/proc/${pid}/stat`));
    } catch {
      return true;
    }
  };
  for (let round = 0; round < 100 && !isGone(); round++)
    await new Promise((wake) => setTimeout(wake, 50));
  expect([isGone(), fs.readdirSync(temporary)]).toEqual([true, []]);
});
