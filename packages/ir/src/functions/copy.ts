/**
 * A deep copy of a program or a part of one, several times as quick as `structuredClone`. Source
 * locations never change, so the copy shares them.
 */
export function copyCode<Code>(code: Code): Code {
  if (typeof code !== 'object' || code === null) return code;
  if (Array.isArray(code)) return code.map(copyCode) as Code;
  const copy = { ...code };
  for (const key in copy) {
    if (typeof copy[key] === 'object' && key !== 'location') copy[key] = copyCode(copy[key]);
  }
  return copy;
}
