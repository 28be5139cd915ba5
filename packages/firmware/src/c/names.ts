/** Legal and unique C identifiers, as close to the source's names as they can be. */
import { NameSupply, stemOf } from '@cosyra/ir';

const RESERVED = new Set(
  `alignas alignof asm auto bool break case char const constexpr continue default do double else enum
  extern false float for goto i386 if inline int linux long main nullptr register restrict return short
  signed sizeof static static_assert struct switch thread_local true typedef typeof typeof_unqual union
  unix unsigned void volatile while`.split(/\s+/),
);

/** What the standard, `stdint.h` and `cosyra.h` keep for themselves. */
const CLAIMED = /^(cosyra_|wide_|U?INT|SIZE_|PTRDIFF_|SIG_|WCHAR_|WINT_)|_t$/i;

export function identifierOf(name: string): string {
  const plain = name.replace(/\W+/g, '_').replace(/^_+/, '').slice(0, 50);
  if (!/^[A-Za-z]/.test(plain)) return `v${plain}`;
  const isClaimed = CLAIMED.test(plain) && !/^int(?!\d|_|max|ptr)/i.test(plain);
  return RESERVED.has(plain) ? `${plain}_` : isClaimed ? `v_${plain}_` : plain;
}

/** One scope. It never takes a name of the scopes around it. */
export class Names {
  private readonly supply: NameSupply;
  private readonly given = new Map<string, string>();

  constructor(outer?: Names) {
    this.supply = new NameSupply(outer?.given.values(), '_');
  }

  /** The same for the same `key`. */
  of(key: string, wish: string = stemOf(key)): string {
    if (!this.given.has(key)) this.given.set(key, this.supply.fresh(identifierOf(wish)));
    return this.given.get(key)!;
  }
}

/** Text that cannot end a comment, nor join its line to the next. */
export function commentOf(text: string): string {
  const safe = text.replace(/[^ -~]|\\/g, '_').replace(/\*(?=\/)|\/(?=\*)|\?(?=\?)/g, '$& ');
  return `/* ${safe} */`;
}
