/* Finds the largest prime factor of a number by trial division. */
#include <stdint.h>
#include <stdio.h>

uint16_t largest_factor(uint16_t number) {
  uint16_t divisor = 2;
  while (divisor < number) {
    uint16_t quotient = number / divisor;
    if (quotient < divisor) break;
    if (number % divisor == 0) number = quotient;
    else divisor += 1 + (divisor & 1);
  }
  return number;
}

int main(void) {
  printf("%d\n", largest_factor(13195));
  return 0;
}
