/* stdlib.h, apart from the heap and from leaving the program. */

#include <errno.h>
#include <limits.h>

typedef __SIZE_TYPE__ size_t;
typedef int (*Comparison)(const void *, const void *);
typedef unsigned __attribute__((aligned(1))) LooseWord;
typedef struct { int quot, rem; } div_t;
typedef struct { long long quot, rem; } lldiv_t;

#define IN_PLACE __attribute__((always_inline))

int isspace(int character);

_Thread_local int errno = 0;

int abs(int value) { return value < 0 ? -value : value; }
long labs(long value) { return abs(value); }
long long llabs(long long value) { return value < 0 ? -value : value; }
div_t div(int left, int right) { return (div_t){left / right, left % right}; }
div_t ldiv(long left, long right) { return div(left, right); }
lldiv_t lldiv(long long left, long long right) { return (lldiv_t){left / right, left % right}; }

static unsigned digit_of(char character) {
  if (character >= '0' && character <= '9') return character - '0';
  return (character | 32) >= 'a' && (character | 32) <= 'z' ? (character | 32) - 'a' + 10 : 36;
}

/* `most` is the largest value of the type. */
static unsigned long long parse(const char *text, char **end, unsigned base, unsigned long long most, int is_signed) {
  const char *at = text, *last = text;
  while (isspace(*at)) at++;
  int is_negative = *at == '-', is_too_large = 0;
  if (is_negative || *at == '+') at++;
  if ((base == 0 || base == 16) && at[0] == '0' && (at[1] | 32) == 'x' && digit_of(at[2]) < 16) {
    at += 2;
    base = 16;
  }
  if (base == 0) base = *at == '0' ? 8 : 10;
  if (base == 1 || base > 36) return errno = EINVAL, 0;
  most += is_signed && is_negative;
  unsigned long long value = 0;
  for (; digit_of(*at) < base; last = ++at) {
    unsigned _BitInt(70) next = (unsigned _BitInt(70))value * (unsigned _BitInt(6))base + digit_of(*at);
    is_too_large |= next > most;
    value = next;
  }
  if (end) *end = (char *)last;
  if (is_too_large) return errno = ERANGE, most;
  return is_negative ? -value : value;
}

long strtol(const char *text, char **end, int base) { return parse(text, end, base, LONG_MAX, 1); }
long long strtoll(const char *text, char **end, int base) { return parse(text, end, base, LLONG_MAX, 1); }
unsigned long strtoul(const char *text, char **end, int base) { return parse(text, end, base, ULONG_MAX, 0); }
unsigned long long strtoull(const char *text, char **end, int base) { return parse(text, end, base, ULLONG_MAX, 0); }

long long atoll(const char *text) {
  while (isspace(*text)) text++;
  int is_negative = *text == '-';
  if (is_negative || *text == '+') text++;
  long long value = 0;
  for (; *text >= '0' && *text <= '9'; text++) value = 10 * value + (*text - '0');
  return is_negative ? -value : value;
}

int atoi(const char *text) { return atoll(text); }
long atol(const char *text) { return atoll(text); }

/* Once this is inlined the size is a constant, so an array of words is not cut into bytes. */
static IN_PLACE void swap(char *left, char *right, size_t size) {
  if (size % 4 == 0) {
    for (size_t at = 0; at < size / 4; at++) {
      unsigned word = ((LooseWord *)left)[at];
      ((LooseWord *)left)[at] = ((LooseWord *)right)[at];
      ((LooseWord *)right)[at] = word;
    }
    return;
  }
  for (size_t at = 0; at < size; at++) {
    char byte = left[at];
    left[at] = right[at];
    right[at] = byte;
  }
}

/* Heapsort, which needs no stack. The first rounds build the heap, and the others empty it. */
IN_PLACE void qsort(void *array, size_t count, size_t size, Comparison compare) {
  char *base = array;
  for (size_t start = count / 2; count > 1;) {
    if (start > 0) start--;
    else swap(base, base + --count * size, size);
    for (size_t parent = start, child; (child = 2 * parent + 1) < count; parent = child) {
      if (child + 1 < count && compare(base + child * size, base + (child + 1) * size) < 0) child++;
      if (compare(base + parent * size, base + child * size) >= 0) break;
      swap(base + parent * size, base + child * size, size);
    }
  }
}

IN_PLACE void *bsearch(const void *key, const void *array, size_t count, size_t size, Comparison compare) {
  for (size_t low = 0; low < count;) {
    size_t middle = (low + count) / 2;
    const char *element = (const char *)array + middle * size;
    int order = compare(key, element);
    if (order == 0) return (void *)element;
    if (order < 0) count = middle;
    else low = middle + 1;
  }
  return 0;
}

/* The sequence of glibc's rand: each word is the sum of those 3 and 31 before it. */
static unsigned random_words[32], random_position;
static _Bool is_seeded;

static unsigned next_random(void) {
  unsigned at = random_position++;
  return random_words[at % 32] = random_words[(at - 3) % 32] + random_words[(at - 31) % 32];
}

void srand(unsigned seed) {
  int word = seed ? seed : 1;
  for (unsigned at = 0; at < 31; at++) {
    random_words[at] = word;
    word = 16807 * (word % 127773) - 2836 * (word / 127773);
    if (word < 0) word += INT_MAX;
  }
  for (unsigned at = 31; at < 34; at++) random_words[at % 32] = random_words[at - 31];
  random_position = 34;
  while (random_position < 344) next_random();
  is_seeded = 1;
}

int rand(void) {
  if (!is_seeded) srand(1);
  return next_random() >> 1;
}
