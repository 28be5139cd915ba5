#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int ascending(const void *a, const void *b) { return *(const int *)a - *(const int *)b; }
static int by_text(const void *a, const void *b) { return strcasecmp(a, b); }

int main(void) {
  int numbers[11];
  for (int i = 0; i < 11; i++) numbers[i] = rand() % 100;
  int key = numbers[3];
  qsort(numbers, 11, sizeof(int), ascending);
  for (int i = 0; i < 11; i++) printf("%d ", numbers[i]);
  printf("%d\n", *(int *)bsearch(&key, numbers, 11, sizeof(int), ascending));
  char words[3][5] = {"pear", "Fig", "date"}, line[80] = " -0x1F,077 ,99999999999999999999,12z", *end;
  qsort(words, 3, 5, by_text);
  for (char *word = strtok(line, ","); word; word = strtok(0, ",")) {
    long long value = strtoll(word, &end, 0);
    printf("%lld %d\n", value, (int)(end - word));
  }
  int length = snprintf(line, 50, "%-6s|%+05d|%#x|%.3o|%c|%llu%%|%*hhd", words[0], atoi(" -42"), 255, 8, 'q', -1ULL, 5, 200);
  printf("%d %s %s\n", length, line, strstr(line, "0x"));
  unsigned classes = 0;
  for (int c = 0; c < 128; c++) classes = classes * 3 + !ispunct(c) + 2 * !isxdigit(c) + 4 * !isspace(c) + toupper(c);
  int *first = calloc(3, 4), *second = malloc(40);
  first[1] = 7;
  free(second);
  first = realloc(first, 100);
  double samples[] = {-2.5, 0.5, 1.5, 7.25, -0.3};
  for (int i = 0; i < 5; i++) {
    double x = samples[i];
    printf("%g %g %g %g %g %g\n", floor(x), ceil(x), round(x), rint(x), fmod(x, 0.4), ldexp(x, -1070));
  }
  printf("%u %d %d\n", classes, first[1], first[2]);
  return 0;
}
