#include <stdint.h>
#include <stdio.h>

struct node { short weight; struct node *next; };
static struct node last = {3, 0}, middle = {-20, &last};
static int even[6], odd[3] = {7, 8, 9};
static int *rows[] = {even + 2, odd};
static const char *const names[] = {"zero", "one", "three"};

__attribute__((noinline)) static void swap(int *left, int *right) {
  int kept = *left;
  *left = *right;
  *right = kept;
}

static int *largest(int *begin, int *end) {
  int *best = begin;
  while (--end > begin) if (*end > *best) best = end;
  return best;
}

int main(void) {
  struct node first = {100, &middle};
  int total = 0, local = 41;
  for (struct node *node = &first; node; node = node->next) total += node->weight;
  for (int i = 0; i < 6; i++) rows[i & 1][i / 2] += i * total;
  swap(&local, even + 3);
  swap(&odd[0], &local);
  int **row = &rows[total & 1];
  **row += *(int *)((uintptr_t)odd + sizeof(int));
  for (int i = 0; i < 3; i++) printf("%-6s|%5.3s %d %d\n", names[i], names[i], even[i + 2], odd[i]);
  printf("%d %d\n", local, (int)(largest(odd, odd + 3) - odd));
  return total;
}
