/** Compiles each workspace's `kernels/*.ts`, in AssemblyScript, to `dist/kernels/*.wasm`. */
import { basename, join } from 'node:path';
import { demand, filesUnder, root, scriptOf, TO_STDERR, workspaces } from './workspace.mjs';

const FLAGS = ['-O3', '--runtime', 'stub', '--enable', 'simd', '--noAssert', '--use', 'abort='];

export function kernelSources() {
  return workspaces().flatMap(({ folder }) => filesUnder(join(folder, 'kernels')));
}

export function buildKernels() {
  for (const source of kernelSources()) {
    const target = join(root, 'dist', 'kernels', `${basename(source, '.ts')}.wasm`);
    demand(
      process.execPath,
      [scriptOf('assemblyscript', 'asc'), source, '-o', target, ...FLAGS],
      TO_STDERR,
    );
  }
}
