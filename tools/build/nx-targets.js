/** Gives every workspace the same Nx targets, for `nx affected` and `nx run-many`. */
const { dirname } = require('node:path');

function targetsOf(folder) {
  const cached = { cache: true, inputs: ['default', '^default'] };
  const jest = 'node --experimental-vm-modules node_modules/jest/bin/jest.js --passWithNoTests';
  return {
    build: {
      ...cached,
      command: `tsc --build ${folder}`,
      dependsOn: ['^build'],
      outputs: ['{projectRoot}/dist'],
    },
    lint: { ...cached, command: `eslint ${folder}` },
    // A test can run a flow, and so any plugin, which no import shows.
    test: { cache: false, command: `${jest} ${folder}/` },
  };
}

exports.createNodesV2 = exports.createNodes = [
  '{packages,plugins}/*/package.json',
  (manifests) =>
    manifests.map((manifest) => {
      const folder = dirname(manifest);
      return [manifest, { projects: { [folder]: { targets: targetsOf(folder) } } }];
    }),
];
