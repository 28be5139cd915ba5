const { availableParallelism } = require('node:os');

/** Tests import the workspaces' sources, so a unit test needs no build. */
const sources = ['packages', 'plugins'].map((folder) => `<rootDir>/${folder}/$1/src/index.ts`);

module.exports = {
  testMatch: ['**/test/**/*.test.ts'],
  modulePathIgnorePatterns: ['/dist/', '<rootDir>/.nx/', '<rootDir>/templates/'],
  moduleNameMapper: {
    // A plugin that has a package's name.
    '^@cosyra/([^/]+)-plugin$': sources[1],
    '^@cosyra/([^/]+)$': sources,
    '^@cosyra/ir/portable$': '<rootDir>/packages/ir/src/portable.ts',
  },
  // Without this, every `Math` access crosses the sandbox and numeric loops crawl.
  sandboxInjectedGlobals: ['Math'],
  testTimeout: 300_000,
  // Jest would leave one of two cores idle, and a worker that has run clang keeps its memory.
  maxWorkers: Math.min(4, availableParallelism()),
  workerIdleMemoryLimit: '1GB',
  transform: {
    '\\.ts$': [
      '@swc/jest',
      {
        jsc: {
          target: 'es2022',
          parser: { syntax: 'typescript', decorators: true },
          transform: { legacyDecorator: true, decoratorMetadata: true },
        },
        module: { type: 'commonjs', ignoreDynamic: true },
      },
    ],
  },
};
