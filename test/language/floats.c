/* Prints a checksum for each operator, over edge cases, near neighbours and random bits. */
#include <math.h>
#include <stdio.h>

#ifndef ROUNDS
#define ROUNDS 40
#endif

typedef unsigned long long Wide;
static Wide state = 88172645463325252ull, sums[14];

static Wide next(void) {
  state ^= state << 13, state ^= state >> 7, state ^= state << 17;
  return state;
}

static Wide pick(int fraction, int exponent, Wide other) {
  Wide bits = next(), choice = next(), top = (1 << exponent) - 1, mask = (1ull << fraction) - 1;
  Wide fields[] = {0, 1, top, top - 1, top / 2, top / 2 + (bits >> 58), other >> fraction, bits >> 50};
  Wide tails[] = {0, 1, mask, bits << (choice >> 8 & 63), bits >> (choice >> 8 & 63), other + 1, bits, bits};
  return (choice >> 63) << (fraction + exponent) | (fields[choice & 7] & top) << fraction | (tails[choice >> 3 & 7] & mask);
}

#define NOTE(at, value) (sums[at] = (sums[at] << 7 | sums[at] >> 57) + (value))
#define TRY(Real, Bits, Other, OtherBits, fraction, exponent, root) \
  for (int round = 0; round < ROUNDS; round++) { \
    union { Bits bits; Real real; } a = {pick(fraction, exponent, 0)}, b = {pick(fraction, exponent, a.bits)}, r; \
    union { Other real; OtherBits bits; } other = {a.real}; \
    Real x = a.real, y = b.real; \
    /* Of two NaNs, a compiler may put either first. */ \
    if (isnan(x) && isnan(y)) y = 1; \
    r.real = x + y, NOTE(0, r.bits), r.real = x - y, NOTE(1, r.bits); \
    r.real = x * y, NOTE(2, r.bits), r.real = x / y, NOTE(3, r.bits); \
    r.real = root(x), NOTE(4, r.bits), r.real = -x, NOTE(5, r.bits), NOTE(6, other.bits); \
    NOTE(7, (x < y) + 2 * (x <= y) + 4 * (x > y) + 8 * (x >= y) + 16 * (x == y) + 32 * (x != y)); \
    NOTE(8, !isinf(x) + 2 * !isnormal(x) + 4 * !isfinite(x) + 8 * !signbit(x)); \
    Wide whole = state >> (state & 63); \
    r.real = (long long)(state & 64 ? whole : -whole), NOTE(9, r.bits), r.real = whole, NOTE(10, r.bits); \
    r.real = (int)whole, NOTE(11, r.bits), NOTE(12, (int)x), NOTE(13, x >= 0 && x < 0x1p64 ? (Wide)x : 0); \
  }

int main(void) {
  TRY(float, unsigned, double, Wide, 23, 8, sqrtf)
  TRY(double, Wide, float, unsigned, 52, 11, sqrt)
  for (int at = 0; at < 14; at++) printf("%d %llx\n", at, sums[at]);
  return 0;
}
