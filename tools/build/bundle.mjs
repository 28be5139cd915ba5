/** Bundles the editor's page into `dist/editor`, with the licences of the libraries in it. */
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readJson, root } from './workspace.mjs';

const ENTRIES = ['index.html', 'main.ts', 'check-worker.ts', 'style.css'];

/** dagre ships with this library built in, so the bundler does not see it. */
const BUILT_IN = ['node_modules/@dagrejs/graphlib'];

function licenceOf(folder) {
  const { name, version, license } = readJson(root, folder, 'package.json');
  const files = readdirSync(join(root, folder)).filter((file) =>
    /^(licen[cs]e|notice)/i.test(file),
  );
  if (files.length === 0) throw new Error(`${name} has no licence text to ship`);
  const texts = files.map((file) => readFileSync(join(root, folder, file), 'utf8').trim());
  return [`${name} ${version} (${license})`, ...texts].join('\n\n');
}

export async function bundleEditor() {
  // It is not installed yet when a fresh checkout loads this script.
  const { build } = await import('esbuild');
  const outdir = join(root, 'dist', 'editor');
  const { metafile } = await build({
    absWorkingDir: root,
    entryPoints: ENTRIES.map((name) => `packages/editor-page/src/${name}`),
    outdir,
    bundle: true,
    minify: true,
    target: 'es2023',
    loader: { '.html': 'copy' },
    banner: { js: '/* The licences of the libraries in this file are in licences.txt. */' },
    legalComments: 'none',
    metafile: true,
    logLevel: 'warning',
  });
  const libraries = Object.keys(metafile.inputs).flatMap(
    (path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? [],
  );
  const licences = [...new Set([...libraries, ...BUILT_IN])].sort().map(licenceOf);
  writeFileSync(join(outdir, 'licences.txt'), `${licences.join(`\n\n${'='.repeat(80)}\n\n`)}\n`);
}
