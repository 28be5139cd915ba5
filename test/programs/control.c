#include <stdio.h>
#include <stdlib.h>

static int source[23], target[23];

/* Duff's device: a loop with several entries. */
static void copy(int *to, const int *from, int count) {
  int rounds = (count + 3) / 4;
  switch (count % 4) {
    case 0: do { *to++ = *from++;
    case 3: *to++ = *from++;
    case 2: *to++ = *from++;
    case 1: *to++ = *from++;
    } while (--rounds > 0);
  }
}

static int search(int wanted) {
  int at = 0, previous = -1;
  for (; at < 23; previous = at++) {
    if (target[at] == wanted) return at;
    if (target[at] > 10 * wanted) goto beyond;
    if (target[at] == wanted + 1) break;
  }
  return -previous;
beyond:
  return 100 + previous;
}

__attribute__((noinline)) static void check(int steps) {
  if (steps > 100) exit(steps);
}

int main(void) {
  for (int i = 0, a = 0, b = 1; i < 23; i++) {
    source[i] = a;
    int next = a + b;
    a = b;
    b = next;
  }
  for (int count = 1; count <= 23; count += 11) copy(target, source, count);
  for (int wanted = 0; wanted < 15; wanted++) printf("%d ", search(wanted * wanted));
  for (int start = 25;; start++) {
    int steps = 0;
    for (long long n = start; n != 1; steps++) n = n & 1 ? 3 * n + 1 : n / 2;
    printf("%d\n", steps);
    check(steps);
  }
}
