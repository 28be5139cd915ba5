#include <alloca.h>
#include <stdarg.h>
#include <stdio.h>

static int add(int a, int b) { return a + b; }
static int gcd(int a, int b) { return b ? gcd(b, a % b) : a; }
static int fib(int n) { return n < 2 ? n : fib(n - 1) + fib(n - 2); }
static int ackermann(int m, int n) { return !m ? n + 1 : ackermann(m - 1, n ? ackermann(m, n - 1) : 1); }
static struct { const char *name; int (*apply)(int, int); } table[] = {{"add", add}, {"gcd", gcd}, {"ack", ackermann}};

static long long odd(int n, char tag);
static void even(int n, long long *total) { if (n) *total += odd(n - 1, 'a' + n) * n; }
static long long odd(int n, char tag) {
  long long own[2] = {tag, n};
  for (int i = 0; i < 2 && n; i++) even(n - 1, &own[i]);
  return own[0] - own[1] + tag;
}

struct pair { int a, b, c; };
static long long sum(const char *kinds, ...) {
  va_list list, again;
  va_start(list, kinds);
  va_copy(again, list);
  long long total = va_arg(again, int);
  for (; *kinds; kinds++)
    total += *kinds == 'i' ? va_arg(list, int) : *kinds == 'l' ? va_arg(list, long long) : va_arg(list, struct pair).c;
  va_end(list);
  return total;
}

static int triangle(int n) {
  short rows[n][n + 1];
  int *cells[3];
  for (int i = 0; i < 3; i++) *(cells[i] = alloca(n + 4)) = i;
  for (int i = 0; i < n; i++) rows[i][i + 1] = i * *cells[i % 3];
  return rows[n - 1][n] + sizeof rows + (n > 1 ? triangle(n - 1) : 0);
}

int main(void) {
  for (int i = 0; i < 3; i++) printf("%s %d\n", table[i].name, table[i].apply(2, 4));
  long long total = 1, (*summing)(const char *, ...) = sum;
  even(6, &total);
  printf("%d %lld %d\n", fib(9), total, triangle(5));
  printf("%lld %lld\n", sum("ilsi", 1, 1LL << 40, (struct pair){1, 2, 3}, -9), summing("il", 5, -2LL));
  int product;
  return __builtin_mul_overflow((int)total, 1 << 30, &product) + __builtin_add_overflow(fib(3), 1, &product);
}
