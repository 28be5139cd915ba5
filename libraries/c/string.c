/* string.h, apart from memcpy, memmove and memset, which are operations of the IR. */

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

size_t strnlen(const char *text, size_t most) {
  size_t length = 0;
  while (length < most && text[length]) length++;
  return length;
}

char *stpcpy(char *to, const char *from) {
  while ((*to = *from++)) to++;
  return to;
}

char *strncat(char *to, const char *from, size_t most) {
  char *end = to + strlen(to);
  for (; most && *from; most--) *end++ = *from++;
  *end = 0;
  return to;
}

char *strstr(const char *text, const char *wanted) {
  for (;; text++) {
    size_t at = 0;
    while (wanted[at] && text[at] == wanted[at]) at++;
    if (!wanted[at]) return (char *)text;
    if (!*text) return 0;
  }
}

size_t strspn(const char *text, const char *set) {
  size_t length = 0;
  while (text[length] && strchr(set, text[length])) length++;
  return length;
}

size_t strcspn(const char *text, const char *set) {
  size_t length = 0;
  while (!strchr(set, text[length])) length++;
  return length;
}

char *strpbrk(const char *text, const char *set) {
  text += strcspn(text, set);
  return *text ? (char *)text : 0;
}

char *strtok_r(char *text, const char *separators, char **rest) {
  if (!text) text = *rest;
  text += strspn(text, separators);
  *rest = text + strcspn(text, separators);
  if (!*text) return 0;
  if (**rest) *(*rest)++ = 0;
  return text;
}

char *strtok(char *text, const char *separators) {
  static char *rest;
  return strtok_r(text, separators, &rest);
}

static int folded(unsigned char character) {
  return character - (unsigned)'A' < 26 ? character | 32 : character;
}

int strncasecmp(const char *left, const char *right, size_t most) {
  for (size_t at = 0; at < most; at++) {
    int difference = folded(left[at]) - folded(right[at]);
    if (difference || !left[at]) return difference;
  }
  return 0;
}

int strcasecmp(const char *left, const char *right) {
  return strncasecmp(left, right, (size_t)-1);
}

/* printf's %s for text that is not a literal. A negative field width aligns it to the left. */
__attribute__((always_inline))
void __cosyra_print_string(const char *text, int field, unsigned most) {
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
