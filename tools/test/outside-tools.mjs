/** The programs from outside npm that the tests hold Cosyra's results to. */
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';

const succeeds = (command, words, input) => spawnSync(command, words, { input }).status === 0;

const HEADERS = '#include <errno.h>\n#include <stdio.h>\n';

/** By Debian package: how to tell that it is there, and the checks that need it. */
const TOOLS = {
  iverilog: { works: () => succeeds('iverilog', ['-V']), checks: 'simulation under Icarus' },
  verilator: {
    works: () => succeeds('verilator', ['--version']),
    checks: 'lint and simulation under Verilator',
  },
  yosys: { works: () => succeeds('yosys', ['-V']), checks: 'synthesis under Yosys' },
  'nextpnr-ice40': {
    works: () => succeeds('nextpnr-ice40', ['--version']),
    checks: 'place and route for iCE40',
  },
  qflow: { works: () => succeeds('qflow', ['--version']), checks: 'standard-cell layout' },
  'qflow-tech-osu035': {
    works: () => existsSync('/usr/share/qflow/tech/osu035'),
    checks: 'standard-cell layout',
  },
  ghdl: { works: () => succeeds('ghdl', ['--version']), checks: 'comparison of VHDL with GHDL' },
  gcc: { works: () => succeeds('gcc', ['--version']), checks: 'comparison with native runs' },
  'gcc-multilib': {
    works: () => succeeds('gcc', ['-m32', '-fsyntax-only', '-xc', '-'], HEADERS),
    checks: 'comparison with native 32-bit runs',
  },
  'g++': { works: () => succeeds('g++', ['--version']), checks: 'simulation under Verilator' },
  make: { works: () => succeeds('make', ['--version']), checks: 'simulation under Verilator' },
  'redis-server': {
    works: () => succeeds('redis-server', ['--version']),
    checks: 'studies on a queue',
  },
  chromium: { works: () => succeeds('chromium', ['--version']), checks: 'the editor in a browser' },
  git: { works: () => succeeds('git', ['--version']), checks: 'installation from a git URL' },
};

const findMissing = () => Object.keys(TOOLS).filter((name) => !TOOLS[name].works());

function aptGet(...words) {
  const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
  const patient = ['-q', '-o', 'DPkg::Lock::Timeout=300', '-o', 'Acquire::Retries=3'];
  return spawnSync('apt-get', [...patient, ...words], { stdio: 'inherit', env }).status === 0;
}

/** As root on Debian, installs what is missing. Returns a line for each tool that still is. */
export function provideTools() {
  const missing = findMissing();
  if (missing.length === 0) return [];
  if (process.getuid?.() === 0 && succeeds('apt-get', ['--version'])) {
    const add = (...names) => aptGet('install', '-y', '--no-install-recommends', ...names);
    aptGet('update');
    // One package that this architecture lacks must not keep the others away.
    if (!add(...missing)) missing.forEach((name) => add(name));
  }
  return findMissing().map((name) => `${TOOLS[name].checks}, for lack of ${name}`);
}
