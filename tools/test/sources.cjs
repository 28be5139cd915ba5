/** Lets a solver's worker thread load the workspaces' TypeScript, as Jest does for a test. */
const { existsSync, readFileSync } = require('node:fs');
const Module = require('node:module');
const { join } = require('node:path');
const { transformSync } = require('@swc/core');
const { transform } = require('../../jest.config');

const [[, options]] = Object.values(transform);

require.extensions['.ts'] = (module, filename) => {
  const { code } = transformSync(readFileSync(filename, 'utf8'), { ...options, filename });
  module._compile(code, filename);
};

const resolve = Module._resolveFilename;
Module._resolveFilename = function (request, ...others) {
  const name = /^@cosyra\/([^/]+)$/.exec(request)?.[1];
  if (!name) return resolve.call(this, request, ...others);
  return ['packages', 'plugins']
    .map((folder) => join(__dirname, '../..', folder, name, 'src/index.ts'))
    .find(existsSync);
};
