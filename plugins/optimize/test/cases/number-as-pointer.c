// RUN: split-memories
// EXIT: 2
// CHECK: number-as-pointer.c:5:{{\d+}}: error: this access may go through a pointer that was made from a number
int main(void) {
  return *(volatile int *)0x40001000;
}
