export function create(..._: unknown[]): void {}
