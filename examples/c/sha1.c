/* SHA-1, after FIPS 180, with one round in each iteration. It prints the digest of "abc". */
#include <stdint.h>
#include <stdio.h>

#define ROTATE(x, n) ((x) << (n) | (x) >> (32 - (n)))

uint32_t h0 = 0x67452301, h1 = 0xefcdab89, h2 = 0x98badcfe, h3 = 0x10325476, h4 = 0xc3d2e1f0;

/* Adds a block of 16 words to the digest. The words pass through a shift register. */
uint32_t sha1_block(uint32_t w0, uint32_t w1, uint32_t w2, uint32_t w3,
                    uint32_t w4, uint32_t w5, uint32_t w6, uint32_t w7,
                    uint32_t w8, uint32_t w9, uint32_t w10, uint32_t w11,
                    uint32_t w12, uint32_t w13, uint32_t w14, uint32_t w15) {
  uint32_t a = h0, b = h1, c = h2, d = h3, e = h4;
  /* Each round sets these for the next, so that they come from registers. */
  uint32_t k = 0x5a827999;
  _Bool chooses = 1, votes = 0;

#pragma optimize_loop
  for (uint8_t round = 0; round != 80; round++) {
    uint32_t mix = chooses ? (b & c) | (~b & d) : votes ? (b & c) | (d & (b | c)) : b ^ c ^ d;
    uint32_t sum = ROTATE(a, 5) + mix + e + k + w0;
    e = d;
    d = c;
    c = ROTATE(b, 30);
    b = a;
    a = sum;

    uint32_t fresh = w13 ^ w8 ^ w2 ^ w0;
    w0 = w1; w1 = w2; w2 = w3; w3 = w4; w4 = w5;
    w5 = w6; w6 = w7; w7 = w8; w8 = w9; w9 = w10;
    w10 = w11; w11 = w12; w12 = w13; w13 = w14; w14 = w15;
    w15 = ROTATE(fresh, 1);
    k = round < 39 ? (round < 19 ? 0x5a827999 : 0x6ed9eba1) : round < 59 ? 0x8f1bbcdc : 0xca62c1d6;
    chooses = round < 19;
    votes = (round >= 39) & (round < 59);
  }
  h1 += b;
  h2 += c;
  h3 += d;
  h4 += e;
  return h0 += a;
}

int main(void) {
  sha1_block(0x61626380, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 24);
  printf("%08x%08x%08x%08x%08x\n", h0, h1, h2, h3, h4);
  return 0;
}
