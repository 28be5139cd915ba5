#include <stdint.h>
#include <stdio.h>
#include <string.h>

struct __attribute__((packed)) header { uint8_t kind; uint32_t length; int16_t offset; };
struct flags { unsigned ready : 1; int level : 5; unsigned long long stamp : 40; };
union word { uint64_t whole; uint16_t quarters[4]; uint8_t bytes[8]; };

static struct flags raised(struct flags flags, int by) {
  flags.level += by;
  flags.stamp <<= 3;
  return flags;
}

int main(void) {
  uint32_t words[40];
  char text[32] = "hard";
  union word word = {0x0123456789abcdefULL};
  struct header headers[3];
  for (int i = 0; i < 40; i++) words[i] = i * 0x01010203u;
  memmove(words + 3, words, 30 * sizeof *words);
  memmove(words, words + 2, 25 * sizeof *words);
  for (int count = 0; count < 3; count++) memset((char *)words + 5 * count + 1, 0xa0 + count, count);
  memcpy(headers, words, sizeof headers);
  for (int i = 0; i < 3; i++) {
    word.quarters[i] += word.bytes[7 - i];
    printf("%u %08x %+d\n", headers[i].kind, headers[i].length, headers[i].offset);
  }
  struct flags flags = raised((struct flags){1, -9, word.whole}, 4);
  printf("%llx %d %d %llx\n", (unsigned long long)word.whole, flags.ready, flags.level, (unsigned long long)flags.stamp);
  strncpy(text + 16, strcat(text, "ware"), 12);
  printf("%s %s %s %d\n", strchr(text, 'r'), strrchr(text, 'r'), (char *)memchr(text + 16, 'w', 9), (int)strlen(text));
  return (strcmp(text, text + 16) == 0) + 2 * (memcmp(text, text + 1, 3) > 0);
}
