/* The part of the C library that is ordinary C. It is compiled only for a program that needs it. */

typedef __SIZE_TYPE__ size_t;

int putchar(int character);

size_t strlen(const char *text) {
  size_t length = 0;
  while (text[length]) length++;
  return length;
}

int strncmp(const char *left, const char *right, size_t most) {
  for (size_t at = 0; at < most; at++) {
    if (left[at] != right[at]) return (unsigned char)left[at] - (unsigned char)right[at];
    if (!left[at]) break;
  }
  return 0;
}

int strcmp(const char *left, const char *right) {
  return strncmp(left, right, (size_t)-1);
}

int memcmp(const void *left, const void *right, size_t count) {
  const unsigned char *first = left, *second = right;
  for (size_t at = 0; at < count; at++) {
    if (first[at] != second[at]) return first[at] - second[at];
  }
  return 0;
}

char *strcpy(char *to, const char *from) {
  for (size_t at = 0; (to[at] = from[at]); at++) {
  }
  return to;
}

char *strncpy(char *to, const char *from, size_t count) {
  size_t at = 0;
  for (; at < count && from[at]; at++) to[at] = from[at];
  for (; at < count; at++) to[at] = 0;
  return to;
}

char *strcat(char *to, const char *from) {
  strcpy(to + strlen(to), from);
  return to;
}

char *strchr(const char *text, int wanted) {
  for (; *text != (char)wanted; text++) {
    if (!*text) return 0;
  }
  return (char *)text;
}

char *strrchr(const char *text, int wanted) {
  const char *last = 0;
  do {
    if (*text == (char)wanted) last = text;
  } while (*text++);
  return (char *)last;
}

void *memchr(const void *memory, int wanted, size_t count) {
  const unsigned char *bytes = memory;
  for (size_t at = 0; at < count; at++) {
    if (bytes[at] == (unsigned char)wanted) return (void *)(bytes + at);
  }
  return 0;
}

/* printf's %s for text that is not a literal. A negative field width aligns it to the left. */
__attribute__((always_inline)) void __cosyra_print_string(const char *text, int field, unsigned most) {
  unsigned length = 0;
  if (field > 0) {
    while (length < most && text[length]) length++;
    for (; length < (unsigned)field; length++) putchar(' ');
  }
  for (length = 0; length < most && text[length]; length++) putchar(text[length]);
  if (field < 0) {
    for (; length < (unsigned)-field; length++) putchar(' ');
  }
}
