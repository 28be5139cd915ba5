/** The C programs in a folder, and what gcc makes of them. */
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';

export function findPrograms(folder) {
  const sources = readdirSync(folder, { recursive: true })
    .filter((name) => name.endsWith('.c'))
    .sort()
    .map((name) => ({
      path: join(folder, name),
      text: readFileSync(join(folder, name), 'latin1'),
    }));
  const hasMain = ({ text }) => /\bmain\s*\([^;{)]*\)\s*\{/.test(text);
  return sources.filter(hasMain).map(({ path }) => {
    const beside = sources.filter((source) => dirname(source.path) === dirname(path));
    const isIncluded = (source) =>
      beside.some(({ text }) => text.includes(`"${basename(source.path)}"`));
    const others = beside.filter((source) => !hasMain(source) && !isIncluded(source));
    const names = [basename(path, '.c'), basename(dirname(path))];
    return { names, files: [path, ...others.map((source) => source.path)] };
  });
}

export function execute(command, words) {
  const { status, stdout, stderr, error } = spawnSync(command, words, {
    encoding: 'latin1',
    maxBuffer: 2 ** 30,
  });
  if (status !== 0) throw new Error(error?.message ?? (stderr.trim() || `${command} failed`));
  return { stdout, stderr };
}

/** An exit status keeps only 8 bits, so a wrapper prints what main returns. */
export function runNatively(files, scratch, flags = []) {
  const [wrapper, binary] = [join(scratch, 'wrapper.c'), join(scratch, 'native')];
  writeFileSync(
    wrapper,
    '#include <stdio.h>\nint __real_main();\nint __wrap_main() { fprintf(stderr, "\\n%u", __real_main(1, 0)); return 0; }\n',
  );
  execute('gcc', [
    '-w',
    '-fwrapv',
    '-fsigned-char',
    '-Wl,--wrap=main',
    ...flags,
    ...files,
    wrapper,
    '-o',
    binary,
  ]);
  const { status, stdout, stderr } = spawnSync(binary, { encoding: 'latin1', maxBuffer: 2 ** 30 });
  return { output: stdout, result: /\n(\d+)$/.exec(stderr)?.[1] ?? `${status}` };
}
