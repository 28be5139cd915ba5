/* A low-pass filter of 16 taps, one sample in each call. It prints its response to a step. */
#include <stdint.h>
#include <stdio.h>

#define TAPS 16

static const int16_t WEIGHTS[TAPS] = {-42, -177, -406, -352, 669,  2961, 5846, 7885,
                                      7885, 5846, 2961, 669,  -352, -406, -177, -42};
static int16_t history[TAPS];
static unsigned newest;

int16_t filter(int16_t sample) {
  newest = (newest + 1) % TAPS;
  history[newest] = sample;
  int32_t sum = 0;
  for (unsigned tap = 0; tap < TAPS; tap++) sum += WEIGHTS[tap] * history[(newest - tap) % TAPS];
  sum >>= 15;
  return sum > INT16_MAX ? INT16_MAX : sum < INT16_MIN ? INT16_MIN : sum;
}

int main(void) {
  for (int time = 0; time < 20; time++) printf("%d\n", filter(1000));
  return 0;
}
