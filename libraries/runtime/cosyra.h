/* What Cosyra's C asks of its machine, and the operators that C leaves undefined at their edges. */
#ifndef COSYRA_H
#define COSYRA_H
#include <stdint.h>

/* The code assumes two's complement, an arithmetic right shift and an int of 32 bits. */
typedef char cosyra_check[(-2 >> 1) == -1 && (int32_t)0xffffffffu == -1 && sizeof(int) == 4 ? 1 : -1];

#ifdef COSYRA_SIMULATION
/* The test bench supplies the machine. */
uint32_t cosyra_read(uint32_t address, uint32_t index);
void cosyra_write(uint32_t address, uint32_t index, uint32_t value);
void cosyra_mark(uint32_t event);
void cosyra_spend(double cycles);
int cosyra_print(const char *format, ...);
void cosyra_exit(uint32_t status);
#define COSYRA_SPEND(cycles) cosyra_spend(cycles)
#else
/* Where the processor finds the hardware. */
#ifndef COSYRA_BASE
#define COSYRA_BASE 0x40000000u
#endif
#define COSYRA_WINDOW(address) ((volatile uint32_t *)((uintptr_t)(COSYRA_BASE) + (address)))
static inline uint32_t cosyra_read(uint32_t address, uint32_t index) {
  return COSYRA_WINDOW(address)[index];
}
static inline void cosyra_write(uint32_t address, uint32_t index, uint32_t value) {
  COSYRA_WINDOW(address)[index] = value;
}
static inline void cosyra_mark(uint32_t event) { (void)event; }
#define COSYRA_SPEND(cycles) ((void)0)
/* The library's headers would take names that a program may use. */
int printf(const char *format, ...);
void exit(int status);
static int (*const cosyra_printer)(const char *, ...) = printf;
static inline void cosyra_exit(uint32_t status) {
  (void)cosyra_printer;
  exit((int)status);
}
#define cosyra_print cosyra_printer
#endif

/* On a real processor, its start-up code supplies those of these that the program uses. */
void cosyra_await(void);
void cosyra_mask(uint32_t masked);
void cosyra_pause(uint32_t cycles);
void cosyra_set_level(uint32_t level);

static inline double cosyra_double(uint64_t bits) {
  union {
    uint64_t bits;
    double value;
  } both;
  both.bits = bits;
  return both.value;
}

/* A shift may go past the width. By zero, a quotient's magnitude is all ones, and the remainder is the dividend. */
#define COSYRA_OPERATORS(N, U, S)                                                                    \
  static inline S cosyra_signed##N(U a, int bits) { return (S)(a << (N - bits)) >> (N - bits); }     \
  static inline U cosyra_same##N(U a) { return a; } /* Hides a foregone comparison from warnings. */ \
  static inline U cosyra_shl##N(U a, uint64_t by) { return by < N ? a << by : 0; }                   \
  static inline U cosyra_lshr##N(U a, uint64_t by) { return by < N ? a >> by : 0; }                  \
  static inline S cosyra_ashr##N(S a, uint64_t by) { return a >> (by < N ? by : N - 1); }            \
  static inline U cosyra_udiv##N(U a, U b) { return b ? a / b : ~(U)0; }                             \
  static inline U cosyra_urem##N(U a, U b) { return b ? a % b : a; }                                 \
  static inline U cosyra_sdiv##N(S a, S b) {                                                         \
    return b == 0 ? (U)(a < 0 ? 1 : -1) : b == -1 ? 0 - (U)a : (U)(a / b);                           \
  }                                                                                                  \
  static inline U cosyra_srem##N(S a, S b) { return b == 0 ? (U)a : b == -1 ? 0 : (U)(a % b); }

COSYRA_OPERATORS(32, uint32_t, int32_t)
COSYRA_OPERATORS(64, uint64_t, int64_t)
#endif
