/* Values of more than 64 bits, in WIDE_LIMBS words with the lowest first. `bits` is a result's width. */
#ifndef COSYRA_WIDE_H
#define COSYRA_WIDE_H
#include <stdint.h>

typedef struct {
  uint32_t limb[WIDE_LIMBS];
} wide_t;

#define WIDE_EACH(i) for (int i = 0; i < WIDE_LIMBS; i++)

static inline wide_t wide_from(uint64_t value) {
  wide_t a = {{(uint32_t)value, (uint32_t)(value >> 32)}};
  return a;
}

static inline uint64_t wide_low(wide_t a) { return (uint64_t)a.limb[1] << 32 | a.limb[0]; }

static inline uint64_t wide_amount(wide_t a) {
  WIDE_EACH(i) if (i > 1 && a.limb[i]) return UINT64_MAX;
  return wide_low(a);
}

static inline uint32_t wide_bit(wide_t a, int at) { return a.limb[at / 32] >> at % 32 & 1; }

static inline wide_t wide_cut(wide_t a, int bits) {
  WIDE_EACH(i) if (bits < 32 * i + 32) a.limb[i] &= bits > 32 * i ? (1u << bits % 32) - 1 : 0;
  return a;
}

#define WIDE_BITWISE(name, symbol)                            \
  static inline wide_t name(wide_t a, wide_t b, int bits) {   \
    WIDE_EACH(i) a.limb[i] symbol b.limb[i];                  \
    return wide_cut(a, bits);                                 \
  }
WIDE_BITWISE(wide_and, &=)
WIDE_BITWISE(wide_or, |=)
WIDE_BITWISE(wide_xor, ^=)

static inline wide_t wide_not(wide_t a, int bits) {
  WIDE_EACH(i) a.limb[i] = ~a.limb[i];
  return wide_cut(a, bits);
}

static inline wide_t wide_add(wide_t a, wide_t b, int bits) {
  uint64_t sum = 0;
  WIDE_EACH(i) a.limb[i] = (uint32_t)(sum = (sum >> 32) + a.limb[i] + b.limb[i]);
  return wide_cut(a, bits);
}

static inline wide_t wide_sub(wide_t a, wide_t b, int bits) {
  return wide_not(wide_add(wide_not(a, bits), b, bits), bits);
}

static inline wide_t wide_mul(wide_t a, wide_t b, int bits) {
  wide_t product = {{0}};
  WIDE_EACH(i) {
    uint64_t sum = 0;
    for (int j = i; j < WIDE_LIMBS; j++) {
      sum = (sum >> 32) + product.limb[j] + (uint64_t)a.limb[i] * b.limb[j - i];
      product.limb[j] = (uint32_t)sum;
    }
  }
  return wide_cut(product, bits);
}

/* The 32 bits from this one up. Those outside the value are 0. */
static inline uint32_t wide_window(wide_t a, int64_t low) {
  if (low <= -32 || low >= 32 * WIDE_LIMBS) return 0;
  if (low < 0) return a.limb[0] << -low;
  uint64_t above = low / 32 + 1 < WIDE_LIMBS ? a.limb[low / 32 + 1] : 0;
  return (uint32_t)((above << 32 | a.limb[low / 32]) >> low % 32);
}

static inline wide_t wide_shl(wide_t a, uint64_t by, int bits) {
  wide_t moved = {{0}};
  if (by < 32 * WIDE_LIMBS) WIDE_EACH(i) moved.limb[i] = wide_window(a, 32 * i - (int64_t)by);
  return wide_cut(moved, bits);
}

static inline wide_t wide_lshr(wide_t a, uint64_t by, int bits) {
  wide_t moved = {{0}};
  if (by < 32 * WIDE_LIMBS) WIDE_EACH(i) moved.limb[i] = wide_window(a, 32 * i + (int64_t)by);
  return wide_cut(moved, bits);
}

static inline wide_t wide_ashr(wide_t a, uint64_t by, int bits) {
  if (!wide_bit(a, bits - 1)) return wide_lshr(a, by, bits);
  return wide_not(wide_lshr(wide_not(a, bits), by, bits), bits);
}

static inline wide_t wide_sext(wide_t a, int from, int bits) {
  return wide_ashr(wide_shl(a, (uint64_t)(bits - from), bits), (uint64_t)(bits - from), bits);
}

static inline wide_t wide_join(wide_t high, wide_t low, int low_bits) {
  return wide_or(wide_shl(high, (uint64_t)low_bits, 32 * WIDE_LIMBS), low, 32 * WIDE_LIMBS);
}

static inline int wide_compare(wide_t a, wide_t b, int bits, int is_signed) {
  if (is_signed && wide_bit(a, bits - 1) != wide_bit(b, bits - 1))
    return wide_bit(a, bits - 1) ? -1 : 1;
  for (int i = WIDE_LIMBS - 1; i >= 0; i--) {
    if (a.limb[i] != b.limb[i]) return a.limb[i] < b.limb[i] ? -1 : 1;
  }
  return 0;
}

static inline wide_t wide_udiv(wide_t a, wide_t b, int bits) {
  wide_t quotient = {{0}};
  for (int at = bits - 1; at >= 0; at--) {
    if (wide_compare(wide_lshr(a, (uint64_t)at, bits), b, bits, 0) < 0) continue;
    a = wide_sub(a, wide_shl(b, (uint64_t)at, bits), bits);
    quotient.limb[at / 32] |= 1u << at % 32;
  }
  return quotient;
}

static inline wide_t wide_urem(wide_t a, wide_t b, int bits) {
  return wide_sub(a, wide_mul(wide_udiv(a, b, bits), b, bits), bits);
}

static inline wide_t wide_negate_if(uint32_t is_due, wide_t a, int bits) {
  return is_due ? wide_sub(wide_from(0), a, bits) : a;
}

static inline wide_t wide_sdiv(wide_t a, wide_t b, int bits) {
  uint32_t left = wide_bit(a, bits - 1), right = wide_bit(b, bits - 1);
  wide_t size = wide_udiv(wide_negate_if(left, a, bits), wide_negate_if(right, b, bits), bits);
  return wide_negate_if(left ^ right, size, bits);
}

static inline wide_t wide_srem(wide_t a, wide_t b, int bits) {
  return wide_sub(a, wide_mul(wide_sdiv(a, b, bits), b, bits), bits);
}
#endif
