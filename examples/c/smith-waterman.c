/* Smith and Waterman's local alignment with a query of 16 bases, one cell in each iteration. */
#include <stdint.h>
#include <stdio.h>

enum { A, C, G, T };
enum { MATCH = 3, MISMATCH = -3, GAP = -2, COLUMNS = 16 };

#define MAX(x, y) ((x) > (y) ? (x) : (y))

/* The last row of scores, and the best score so far. */
int s0, s1, s2, s3, s4, s5, s6, s7, s8, s9, s10, s11, s12, s13, s14, s15, highest;

/*
 * Adds the row of one base, and returns the best score. The query has two bits for each base, the
 * first lowest; `unused` has a 1 for each column after its end.
 */
int align_row(uint32_t query, uint16_t unused, uint8_t base) {
  int r0 = s0, r1 = s1, r2 = s2, r3 = s3, r4 = s4, r5 = s5, r6 = s6, r7 = s7;
  int r8 = s8, r9 = s9, r10 = s10, r11 = s11, r12 = s12, r13 = s13, r14 = s14, r15 = s15;
  int left = 0, diagonal = 0, best = highest;
  /* Each cell sets this for the next, so that it comes from a register. */
  int score = ((query & 3) == base) & ~unused & 1 ? MATCH : MISMATCH;

#pragma optimize_loop
  for (uint8_t column = 0; column != COLUMNS; column++) {
    int up = r0;
    int across = diagonal + score, down = up + GAP, along = left + GAP;
    int cell = MAX(down, across);
    cell = MAX(cell, along);
    cell = MAX(cell, 0);
    best = MAX(best, left);
    left = cell;
    diagonal = up;

    r0 = r1; r1 = r2; r2 = r3; r3 = r4; r4 = r5; r5 = r6; r6 = r7; r7 = r8;
    r8 = r9; r9 = r10; r10 = r11; r11 = r12; r12 = r13; r13 = r14; r14 = r15; r15 = cell;
    query >>= 2;
    unused >>= 1;
    score = ((query & 3) == base) & ~unused & 1 ? MATCH : MISMATCH;
  }
  s0 = r0; s1 = r1; s2 = r2; s3 = r3; s4 = r4; s5 = r5; s6 = r6; s7 = r7;
  s8 = r8; s9 = r9; s10 = r10; s11 = r11; s12 = r12; s13 = r13; s14 = r14; s15 = r15;
  return highest = MAX(best, left);
}

int main(void) {
  static const uint8_t QUERY[] = {T, G, T, T, A, C, G, G};
  static const uint8_t SUBJECT[] = {G, G, T, T, G, A, C, T, A};
  uint32_t query = 0;
  for (unsigned at = 0; at < sizeof QUERY; at++) query |= (uint32_t)QUERY[at] << 2 * at;
  for (unsigned at = 0; at < sizeof SUBJECT; at++) align_row(query, 0xff00, SUBJECT[at]);
  printf("%d\n", highest);
  return 0;
}
