/** Works the editor's page in Chromium with the mouse and the keyboard, as a user would. */
import { execFileSync } from 'node:child_process';
import { chromium } from 'playwright-core';
import { startEditor } from './editor';

let browser;
let page;
let address;
const faults = [];

afterEach(() => expect(faults.splice(0)).toEqual([]));

afterAll(() => browser?.close());

/** One page serves all tests, since a new one costs as much as a test. */
async function launch() {
  const executablePath = execFileSync('sh', ['-c', 'command -v chromium'], {
    encoding: 'utf8',
  }).trim();
  browser = await chromium.launch({ executablePath, args: ['--disable-gpu'] });
  page = await browser.newPage({ viewport: { width: 1280, height: 760 } });
  page.setDefaultTimeout(60_000);
  page.on('dialog', (dialog) => dialog.accept());
  page.on('pageerror', (error) => faults.push(error.stack));
  page.on(
    'console',
    (message) => /Content.Security/.test(message.text()) && faults.push(message.text()),
  );
  page.on(
    'request',
    (request) =>
      /^http/.test(request.url()) &&
      !request.url().startsWith(address) &&
      faults.push(request.url()),
  );
}

export async function openEditor(folder, file) {
  if (page) await page.goto('about:blank');
  else await launch();
  const { url, stop } = await startEditor(folder, file);
  address = url.href;
  await page.goto(url.href);
  await page.locator('.problems h2').waitFor();

  const { mouse, keyboard } = page;
  const shape = (id, rest = '') => page.locator(`[data-id=${JSON.stringify(id)}]${rest}`);
  const middleOf = async (locator) => {
    const { x, y, width, height } = await locator.boundingBox();
    return [x + width / 2, y + height / 2];
  };
  const user = {
    page,
    stop,
    shape,
    field: (name) => page.getByLabel(name, { exact: true }),
    press: (name, role = 'button') => page.getByRole(role, { name, exact: true }).click(),
    at: (id) => middleOf(shape(id)),
    click: async (id, options?) => mouse.click(...(await user.at(id)), options),
    async enter(text) {
      await keyboard.insertText(text);
      await keyboard.press('Enter');
    },
    async drag(from, to) {
      await mouse.move(...from);
      await mouse.down();
      await mouse.move(...to, { steps: 3 });
      await mouse.up();
    },
    async add(kind, name, x, y) {
      await mouse.click(x, y, { button: 'right' });
      await user.press(`Add ${kind}`, 'menuitem');
      await user.enter(name);
    },
    async connect(from, to, kind?, name?) {
      await mouse.move(...(await user.at(from)), { steps: 2 });
      await user.drag(await middleOf(page.locator('.canvas image')), await user.at(to));
      if (kind) await user.press(kind, 'menuitem');
      if (name) await user.enter(name);
    },
    async write(id, text) {
      await user.click(id, { clickCount: 2 });
      await keyboard.press('Control+a');
      await keyboard.insertText(text);
    },
    async save() {
      await keyboard.press('Control+s');
      await page.getByText('saved', { exact: true }).waitFor();
    },
    async run(flow) {
      await user.field('Flow').selectOption(flow);
      await user.press('Start');
      await page.locator('[role=status].running').waitFor();
      return page.locator('[role=status]:not(.running)').textContent();
    },
  };
  return user;
}
