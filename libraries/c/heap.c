/*
 * malloc and its kin: first fit over blocks that follow each other. The word before a block holds
 * its length in words, which is even and counts two words of header, plus 1 while it is in use.
 */

typedef __SIZE_TYPE__ size_t;

enum { WORDS = HEAP_BYTES / 8 * 2, HEADER = 2, IN_USE = 1 };

static _Alignas(8) unsigned heap[WORDS] = {0, WORDS};

size_t strlen(const char *text);
char *strcpy(char *to, const char *from);

void *malloc(size_t bytes) {
  if (bytes > HEAP_BYTES) return 0;
  unsigned wanted = (bytes + 7) / 8 * 2 + HEADER;
  for (unsigned at = 0, length; at < WORDS; at += length & ~IN_USE) {
    length = heap[at + 1];
    if (length & IN_USE) continue;
    /* Free neighbours are joined here, which keeps `free` to one word. */
    while (at + length < WORDS && !(heap[at + length + 1] & IN_USE)) length += heap[at + length + 1];
    if (length < wanted) {
      heap[at + 1] = length;
      continue;
    }
    if (length > wanted) heap[at + wanted + 1] = length - wanted;
    heap[at + 1] = wanted | IN_USE;
    return heap + at + HEADER;
  }
  return 0;
}

void free(void *block) {
  if (block) ((unsigned *)block)[-1] &= ~IN_USE;
}

void *calloc(size_t count, size_t size) {
  size_t bytes;
  unsigned *block = __builtin_mul_overflow(count, size, &bytes) ? 0 : malloc(bytes);
  for (unsigned at = 0; block && at < (bytes + 3) / 4; at++) block[at] = 0;
  return block;
}

void *realloc(void *block, size_t bytes) {
  unsigned *old = block, held = old ? (old[-1] & ~IN_USE) - HEADER : 0;
  if (old && bytes <= 4 * held) return old;
  unsigned *moved = malloc(bytes);
  if (!moved) return 0;
  for (unsigned at = 0; at < held; at++) moved[at] = old[at];
  free(old);
  return moved;
}

char *strdup(const char *text) {
  char *copy = malloc(strlen(text) + 1);
  return copy ? strcpy(copy, text) : 0;
}
