/**
 * Points a plugin's imports of Cosyra at the running copy, whether or not it has one of its own.
 * tsyringe comes along because it keeps what its decorators learn in a table of its own.
 */
import Module, { register } from 'node:module';
import { pathToFileURL } from 'node:url';

const SHARED = new Map([
  ['cosyra/core', '@cosyra/core'],
  ['cosyra/ir', '@cosyra/ir'],
  ['tsyringe', 'tsyringe'],
  ['reflect-metadata', 'reflect-metadata'],
]);

const sharedPaths = (): Map<string, string> =>
  new Map([...SHARED].map(([name, own]) => [name, require.resolve(own)]));

function once(action: () => void): () => void {
  let isDone = false;
  return () => {
    if (!isDone) action();
    isDone = true;
  };
}

export const shareWithCommonJs = once(() => {
  // Decorators need this before the plugin's classes are defined.
  require('reflect-metadata');
  const paths = sharedPaths();
  const loader = Module as unknown as {
    _resolveFilename(request: string, ...rest: unknown[]): string;
  };
  const resolveFilename = loader._resolveFilename;
  loader._resolveFilename = (request, ...rest) =>
    paths.get(request) ?? resolveFilename.call(loader, request, ...rest);
});

export const shareWithModules = once(() => {
  const urls = [...sharedPaths()].map(([name, path]) => [name, pathToFileURL(path).href]);
  const hooks = `const urls = new Map(${JSON.stringify(urls)});
    export const resolve = (name, context, next) => next(urls.get(name) ?? name, context);`;
  register(`data:text/javascript,${encodeURIComponent(hooks)}`);
});
