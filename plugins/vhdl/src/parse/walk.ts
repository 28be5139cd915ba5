/** Walks the syntax tree without regard to scopes. */
import type { Expression } from './syntax';

/** Every node at or below these, but not in `left`. */
export function nodesIn(root: unknown, left: unknown[] = []): { kind?: string }[] {
  if (typeof root !== 'object' || root === null || left.includes(root)) return [];
  const inner = Object.values(root).flatMap((part) => nodesIn(part, left));
  return 'kind' in root ? [root as { kind: string }, ...inner] : inner;
}

export function expressionsIn(root: unknown, left?: unknown[]): Expression[] {
  return nodesIn(root, left).filter(
    ({ kind }) => kind === 'name' || kind === 'apply',
  ) as Expression[];
}

export function namesIn(root: unknown, left?: unknown[]): Set<string> {
  return new Set(expressionsIn(root, left).flatMap((it) => (it.kind === 'name' ? it.name : [])));
}
