#include <stdint.h>
#include <stdio.h>

static const int64_t values[] = {1, -1, 7, -128, 65535, INT32_MIN + 1, INT64_MAX, -0x123456789abcdLL};

int main(void) {
  for (int i = 0; i < 8; i++) {
    for (int j = 0; j < 8; j += 3) {
      int64_t a = values[i], b = values[j];
      printf("%lld %lld %llu %llx", (long long)(a / b), (long long)(a % b), (unsigned long long)a / b, (unsigned long long)a * b);
      printf(" %d %u %hhd %hu", (int32_t)a / (int32_t)b, (uint32_t)a % (uint32_t)b, (int8_t)a / 3, (uint16_t)a % 10);
      printf(" %lld %lld %lld", (long long)(a / -1000), (long long)(a >> (j * 9)), (long long)(int32_t)a * (int32_t)b);
      printf(" %d %d %x\n", __builtin_popcountll(a), __builtin_clz(a) + __builtin_ctz(b), __builtin_bswap32(a));
    }
  }
  return 0;
}
