/* An audio compressor in four bands: each is filtered out, has its loud parts turned down, and is mixed back. */
#include <stdint.h>
#include <stdio.h>

enum { FRAMES = 128, SAMPLES = 32, TAPS = 16 };

/* A band-pass for each quarter of the spectrum, under a Hamming window. 32768 stands for 1. */
static const int16_t LOW[TAPS] = {
    -43, -178, -407, -353, 671, 2968, 5860, 7903, 7903, 5860, 2968, 671, -353, -407, -178, -43};
static const int16_t LOWER_MIDDLE[TAPS] = {
    -36, 42, 718, 1005, -1910, -5240, -1375, 6700, 6700, -1375, -5240, -1910, 1005, 718, 42, -36};
static const int16_t UPPER_MIDDLE[TAPS] = {
    -24, 209, -143, -1504, 2858, 1042, -6912, 4477, 4477, -6912, 1042, 2858, -1504, -143, 209, -24};
static const int16_t HIGH[TAPS] = {
    -8, 119, -609, 1774, -3372, 4442, -3915, 1572, 1572, -3915, 4442, -3372, 1774, -609, 119, -8};

/* The end of the last frame, and then this one. */
static int16_t window[TAPS + SAMPLES];
static int16_t bass[SAMPLES], tenor[SAMPLES], alto[SAMPLES], treble[SAMPLES], mixed[SAMPLES];
static int bass_envelope, tenor_envelope, alto_envelope, treble_envelope;
static uint32_t slow_phase, fast_phase, noise = 7, digest;

static int triangle(uint32_t phase) {
  int ramp = phase >> 17;
  return (ramp < 16384 ? ramp : 32767 - ramp) - 8192;
}

/* Stands for a microphone: a hum, a rising whistle and bursts of hiss. */
static void listen(int frame) {
  for (int i = 0; i < TAPS; i++) window[i] = window[SAMPLES + i];
  for (int i = 0; i < SAMPLES; i++) {
    slow_phase += 50000000;
    fast_phase += 15000000u * frame;
    noise = noise * 1664525 + 1013904223;
    int hiss = ((int)(noise >> 19) - 4096) >> (frame & 16 ? 0 : 4);
    window[TAPS + i] = triangle(slow_phase) + triangle(fast_phase) + hiss;
  }
}

static void filter(const int16_t *taps, int16_t *band) {
  for (int i = 0; i < SAMPLES; i++) {
    int sum = 0;
    for (int tap = 0; tap < TAPS; tap++) sum += taps[tap] * window[i + tap + 1];
    band[i] = sum >> 15;
  }
}

/* The envelope rises fast and falls slowly. Above a knee, the gain falls with it. */
static void compress(int16_t *band, int *envelope) {
  for (int i = 0; i < SAMPLES; i++) {
    int size = band[i] < 0 ? -band[i] : band[i];
    *envelope += (size - *envelope) >> (size > *envelope ? 2 : 7);
    int excess = *envelope > 2048 ? *envelope - 2048 : 0;
    band[i] = band[i] * (excess < 6144 ? 1024 - (excess >> 3) : 256) >> 10;
  }
}

static void mix(void) {
  for (int i = 0; i < SAMPLES; i++) {
    int sum = 3 * bass[i] + 2 * tenor[i] + 2 * alto[i] + 4 * treble[i];
    mixed[i] = sum > 32767 ? 32767 : sum < -32768 ? -32768 : sum;
  }
}

static uint32_t measure_power(void) {
  uint32_t power = 0;
  for (int i = 0; i < SAMPLES; i++) {
    power += mixed[i] * mixed[i] >> 16;
    digest = digest * 31 + (uint16_t)mixed[i];
  }
  return power;
}

int main(void) {
  uint32_t power = 0;
  for (int frame = 0; frame < FRAMES; frame++) {
    listen(frame);
    filter(LOW, bass);
    filter(LOWER_MIDDLE, tenor);
    filter(UPPER_MIDDLE, alto);
    filter(HIGH, treble);
    compress(bass, &bass_envelope);
    compress(tenor, &tenor_envelope);
    compress(alto, &alto_envelope);
    compress(treble, &treble_envelope);
    mix();
    power += measure_power();
    if (frame % 16 == 15) {
      printf("frame %3d: power %7u, %08x\n", frame, power, digest);
      power = 0;
    }
  }
  return 0;
}
