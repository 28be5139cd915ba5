/* MD5, after RFC 1321, with one round in each iteration. It prints the digest of "abc". */
#include <stdint.h>
#include <stdio.h>

static const uint32_t SINES[64] = {
    0xd76aa478, 0xe8c7b756, 0x242070db, 0xc1bdceee, 0xf57c0faf, 0x4787c62a,
    0xa8304613, 0xfd469501, 0x698098d8, 0x8b44f7af, 0xffff5bb1, 0x895cd7be,
    0x6b901122, 0xfd987193, 0xa679438e, 0x49b40821, 0xf61e2562, 0xc040b340,
    0x265e5a51, 0xe9b6c7aa, 0xd62f105d, 0x02441453, 0xd8a1e681, 0xe7d3fbc8,
    0x21e1cde6, 0xc33707d6, 0xf4d50d87, 0x455a14ed, 0xa9e3e905, 0xfcefa3f8,
    0x676f02d9, 0x8d2a4c8a, 0xfffa3942, 0x8771f681, 0x6d9d6122, 0xfde5380c,
    0xa4beea44, 0x4bdecfa9, 0xf6bb4b60, 0xbebfbc70, 0x289b7ec6, 0xeaa127fa,
    0xd4ef3085, 0x04881d05, 0xd9d4d039, 0xe6db99e5, 0x1fa27cf8, 0xc4ac5665,
    0xf4292244, 0x432aff97, 0xab9423a7, 0xfc93a039, 0x655b59c3, 0x8f0ccc92,
    0xffeff47d, 0x85845dd1, 0x6fa87e4f, 0xfe2ce6e0, 0xa3014314, 0x4e0811a1,
    0xf7537e82, 0xbd3af235, 0x2ad7d2bb, 0xeb86d391};
static const uint8_t TURNS[16] = {7, 12, 17, 22, 5, 9, 14, 20, 4, 11, 16, 23, 6, 10, 15, 21};
static const uint8_t WORDS[64] = {
    0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15,
    1, 6, 11, 0, 5, 10, 15, 4, 9, 14, 3, 8, 13, 2, 7, 12,
    5, 8, 11, 14, 1, 4, 7, 10, 13, 0, 3, 6, 9, 12, 15, 2,
    0, 7, 14, 5, 12, 3, 10, 1, 8, 15, 6, 13, 4, 11, 2, 9};

uint32_t h0 = 0x67452301, h1 = 0xefcdab89, h2 = 0x98badcfe, h3 = 0x10325476;

/* Adds a block of 16 words to the digest. */
uint32_t md5_block(uint32_t w0, uint32_t w1, uint32_t w2, uint32_t w3,
                   uint32_t w4, uint32_t w5, uint32_t w6, uint32_t w7,
                   uint32_t w8, uint32_t w9, uint32_t w10, uint32_t w11,
                   uint32_t w12, uint32_t w13, uint32_t w14, uint32_t w15) {
  uint32_t a = h0, b = h1, c = h2, d = h3;
  /* Each round fetches these for the next, so that they come from registers. */
  uint32_t word = w0, sine = SINES[0];
  uint8_t turn = TURNS[0];

#pragma optimize_loop
  for (uint8_t round = 0; round != 64; round++) {
    uint32_t mix = round & 32 ? (round & 16 ? c ^ (b | ~d) : b ^ c ^ d)
                              : (round & 16 ? (d & b) | (~d & c) : (b & c) | (~b & d));
    uint32_t sum = a + mix + sine + word;
    a = d;
    d = c;
    c = b;
    b += sum << turn | sum >> (-turn & 31);

    unsigned next = (round + 1) & 63, n = WORDS[next];
    uint32_t first = n & 2 ? (n & 1 ? w3 : w2) : (n & 1 ? w1 : w0);
    uint32_t second = n & 2 ? (n & 1 ? w7 : w6) : (n & 1 ? w5 : w4);
    uint32_t third = n & 2 ? (n & 1 ? w11 : w10) : (n & 1 ? w9 : w8);
    uint32_t fourth = n & 2 ? (n & 1 ? w15 : w14) : (n & 1 ? w13 : w12);
    word = n & 8 ? (n & 4 ? fourth : third) : (n & 4 ? second : first);
    sine = SINES[next];
    turn = TURNS[(next >> 2 & 12) | (next & 3)];
  }
  h1 += b;
  h2 += c;
  h3 += d;
  return h0 += a;
}

int main(void) {
  md5_block(0x80636261, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 24, 0);
  printf("%08x%08x", __builtin_bswap32(h0), __builtin_bswap32(h1));
  printf("%08x%08x\n", __builtin_bswap32(h2), __builtin_bswap32(h3));
  return 0;
}
