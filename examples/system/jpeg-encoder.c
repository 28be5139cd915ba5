/* A JPEG-style encoder for the brightness of a 128 by 96 colour picture, one block of 8 by 8 at a time. */
#include <stdint.h>
#include <stdio.h>

enum { ACROSS = 16, DOWN = 12, BLOCKS = ACROSS * DOWN };

/* 256 cos((2x + 1) u pi / 16), and for u = 0 that over the root of 2. */
static const int16_t BASIS[8][8] = {
    {181, 181, 181, 181, 181, 181, 181, 181},     {251, 213, 142, 50, -50, -142, -213, -251},
    {237, 98, -98, -237, -237, -98, 98, 237},     {213, -50, -251, -142, 142, 251, 50, -213},
    {181, -181, -181, 181, 181, -181, -181, 181}, {142, -251, 50, 213, -213, -50, 251, -142},
    {98, -237, 237, -98, -98, 237, -237, 98},     {50, -142, 213, -251, 251, -213, 142, -50}};

static const uint8_t ZIGZAG[64] = {
    0,  1,  8,  16, 9,  2,  3,  10, 17, 24, 32, 25, 18, 11, 4,  5,  12, 19, 26, 33, 40, 48,
    41, 34, 27, 20, 13, 6,  7,  14, 21, 28, 35, 42, 49, 56, 57, 50, 43, 36, 29, 22, 15, 23,
    30, 37, 44, 51, 58, 59, 52, 45, 38, 31, 39, 46, 53, 60, 61, 54, 47, 55, 62, 63};

static uint8_t red[64], green[64], blue[64];
static int16_t luma[64], rows[64], spectrum[64], levels[64];
static uint16_t reciprocals[64];
static uint32_t noise = 1, pending, pending_bits, bytes, digest;
static int last_mean;

/* Stands for a camera: rings on a gradient, with some grain. */
static void capture(int block) {
  for (int i = 0; i < 64; i++) {
    int x = block % ACROSS * 8 + i % 8, y = block / ACROSS * 8 + i / 8;
    int ring = ((x - 70) * (x - 70) + (y - 40) * (y - 40)) >> 3 & 127;
    noise = noise * 1664525 + 1013904223;
    red[i] = x + (ring < 64 ? ring : 127 - ring) + (noise >> 29);
    green[i] = 2 * y + (noise >> 20 & 15);
    blue[i] = 255 - x - (ring >> 1);
  }
}

static void to_luma(void) {
  for (int i = 0; i < 64; i++) luma[i] = ((77 * red[i] + 150 * green[i] + 29 * blue[i]) >> 8) - 128;
}

/* The cosine transform of each row, written as a column. Twice gives that of the block. */
static void transform(const int16_t *from, int16_t *to, int shift) {
  for (int row = 0; row < 8; row++) {
    for (int u = 0; u < 8; u++) {
      int sum = 1 << (shift - 1);
      for (int x = 0; x < 8; x++) sum += from[8 * row + x] * BASIS[u][x];
      to[8 * u + row] = sum >> shift;
    }
  }
}

static void quantise(void) {
  for (int i = 0; i < 64; i++) {
    int value = spectrum[ZIGZAG[i]];
    int size = ((value < 0 ? -value : value) * reciprocals[i] + 16384) >> 15;
    levels[i] = value < 0 ? -size : size;
  }
}

/* Appends an exponential Golomb code. Full bytes go to the digest, which stands for a file. */
static void put_number(uint32_t number) {
  int length = 1;
  for (uint32_t rest = (number + 1) >> 1; rest; rest >>= 1) length += 2;
  pending = pending << length | (number + 1);
  for (pending_bits += length; pending_bits >= 8; bytes++) {
    pending_bits -= 8;
    digest = (digest ^ (pending >> pending_bits & 255)) * 16777619;
  }
}

/* The mean as a difference, and then each other level after the count of zeros before it. */
static void encode(void) {
  int zeros = 0;
  for (int i = 0; i < 64; i++) {
    int level = i == 0 ? levels[0] - last_mean : levels[i];
    if (level == 0 && i > 0 && i < 63) {
      zeros++;
      continue;
    }
    put_number(zeros);
    put_number(level > 0 ? 2 * level - 1 : -2 * level);
    zeros = 0;
  }
  last_mean = levels[0];
}

int main(void) {
  for (int i = 0; i < 64; i++) reciprocals[i] = 32768 / (6 + i / 3);
  for (int block = 0; block < BLOCKS; block++) {
    capture(block);
    to_luma();
    transform(luma, rows, 7);
    transform(rows, spectrum, 11);
    quantise();
    encode();
    if (block % ACROSS == ACROSS - 1) printf("row %2d: %4u bytes, %08x\n", block / ACROSS, bytes, digest);
  }
  printf("%d pixels in %u bytes\n", 64 * BLOCKS, bytes);
  return 0;
}
