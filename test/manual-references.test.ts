/** Every command, link and name in the manual leads somewhere. Flows are planned, but not run. */
import { existsSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { runCommand } from '@cosyra/cli';
import { checkFlow, InputError, itemsOf, openRegistry, runFlow } from '@cosyra/core';
import { runStudy } from '@cosyra/study';
import { ROOT, scratch } from './command';
import { anchorsIn, commandsIn, linksIn, PAGES, spansIn, textOf } from './pages';

// The command line is parsed and planned by the product's own code, up to these two.
jest.mock('@cosyra/core', () => ({ ...jest.requireActual('@cosyra/core'), runFlow: jest.fn() }));
jest.mock('@cosyra/study', () => ({ ...jest.requireActual('@cosyra/study'), runStudy: jest.fn() }));

const PLANNED = 'the study is planned';

const isExample = (path) => path.startsWith(join(ROOT, 'examples'));

/** An input that is no example stands for a file of the reader's, so any input may do. */
async function planInstead({ inputs, from, to, observers: [observer], ...request }) {
  const warn = (message) => observer.message({ severity: 'warning', message });
  const plan = await checkFlow(
    inputs.every(isExample) ? { ...request, inputs, to } : request,
    warn,
  );
  const ids = itemsOf(plan.items).map(({ id }) => id);
  for (const step of [from, to]) if (step && !ids.includes(step)) warn(`no step "${step}"`);
  return { exitStatus: 0, report: { flow: plan.recipe.name, metrics: {}, files: [] } };
}

beforeAll(() => {
  runFlow.mockImplementation(planInstead);
  runStudy.mockRejectedValue(new InputError(PLANNED));
});

const EXAMPLE = /(?<=^|[ =])examples\/[^\s,]+/g;

/** Forms with a placeholder, such as `FLOW`, and what needs the reader's own recipe, plugin or results. */
const OPEN_ENDED = /^\w+( [A-Z]| \S+\.(yaml|json)\b|$)|--plugin/;

/** These would serve or create something, so only their words are checked. */
const ACTING = /^(edit|worker|new) /;

async function complaintsAbout(line) {
  const missing = (line.match(EXAMPLE) ?? []).filter((path) => !existsSync(join(ROOT, path)));
  if (missing.length > 0) return `no file ${missing}`;
  const words = line
    .split(' ')
    .map((word) => word.replace(/^'(.*)'$/, '$1').replace(EXAMPLE, (path) => join(ROOT, path)));
  let [out, errors] = ['', ''];
  const terminal = { out: (text) => (out += text), error: (text) => (errors += text) };
  if (OPEN_ENDED.test(line) || ACTING.test(line)) {
    await runCommand([words[0], '--help'], terminal);
    const known = [`Usage: cosyra ${words[0]} `, ...words.filter((word) => word.startsWith('-'))];
    return known.filter((word) => !out.includes(word)).join(' ');
  }
  if (words[0] === 'compare') {
    const at = words.indexOf('-o');
    words.splice(at < 0 ? words.length : at, 2, '-o', scratch());
  }
  await runCommand([...words, ...(words[0] === 'compare' ? ['-q'] : [])], terminal);
  return errors
    .split('\n')
    .filter((message) => /\b(error|warning): /.test(message) && !message.endsWith(PLANNED))
    .join('\n');
}

describe('commands', () => {
  const lines = [...new Set(PAGES.flatMap((page) => commandsIn(textOf(page))))];

  test('are found', () => expect(lines.length).toBeGreaterThan(80));

  test.each(lines)('cosyra %s', async (line) => {
    expect(await complaintsAbout(line)).toBe('');
  });

  test.each([
    ['run shedule mine.dot', /shedule/],
    ['run schedule examples/graphs/absent.dot', /no file/],
    ['run schedule mine.dot --set procesors=2', /procesors/],
    ['run schedule mine.dot --set processors=many', /processors/],
    ['run schedule mine.dot --use schedule=haft', /haft/],
    ['run schedule mine.dot --skip nothing', /nothing/],
    ['run schedule mine.dot --from nowhere', /nowhere/],
    ['compare schedule examples/graphs/cholesky.dot --vary schedule=heft,haft', /haft/],
    ['edit mine.picsil --pot 1', /--pot/],
  ])('such as "%s" would be caught', async (line, complaint) => {
    expect(await complaintsAbout(line)).toMatch(complaint);
  });
});

test.each(PAGES)('the links of %s resolve', (page) => {
  const broken = linksIn(textOf(page)).filter((link) => {
    const [path, anchor] = link.split('#');
    const target = path ? join(dirname(page), path) : page;
    if (!existsSync(join(ROOT, target))) return true;
    return anchor !== undefined && !anchorsIn(textOf(target)).includes(anchor);
  });
  expect(broken).toEqual([]);
});

test('the README lists every page', () => {
  const linked = linksIn(textOf('README.md'));
  expect(PAGES.slice(1).filter((page) => !linked.includes(page))).toEqual([]);
});

test('the flows and passes of each of the 22 papers exist', async () => {
  const registry = await openRegistry();
  const passes = ['passes', 'emitters'].flatMap((kind) => registry.all(kind));
  const known = {
    Flows: registry.flowNames(),
    Passes: passes.map(({ declaration }) => declaration.name),
  };
  for (const [heading, names] of Object.entries(known)) {
    const items = textOf('docs/papers.md').match(
      new RegExp(`^- \\*\\*${heading}:.*(\n  .*)*`, 'gm'),
    );
    expect(items).toHaveLength(22);
    expect(items.flatMap(spansIn).filter((name) => !names.includes(name))).toEqual([]);
  }
});

test.each(['packages', 'plugins'])('the architecture names all %s', (group) => {
  const named = spansIn(textOf('docs/architecture.md'));
  expect(readdirSync(join(ROOT, group)).filter((name) => !named.includes(name))).toEqual([]);
});
