/* Sorts pseudo-random numbers by insertion, and prints their median. */
#include <stdint.h>
#include <stdio.h>

#define COUNT 63

static uint32_t next_random(uint32_t state) {
  state ^= state << 13;
  state ^= state >> 17;
  return state ^ state << 5;
}

uint32_t median(uint32_t state) {
  uint32_t sorted[COUNT];
  for (int filled = 0; filled < COUNT; filled++) {
    state = next_random(state);
    int place = filled;
    for (; place > 0 && sorted[place - 1] > state; place--) sorted[place] = sorted[place - 1];
    sorted[place] = state;
  }
  return sorted[COUNT / 2];
}

int main(void) {
  printf("%u\n", median(2024));
  return 0;
}
