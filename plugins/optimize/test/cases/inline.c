// RUN: inline
// CHECK: --- functions
// CHECK: call kept
// CHECK: counter inline.inlined = 2
// RUN: inline --set inline.small=0 --set inline.growth=0
// CHECK: --- functions
// CHECK: call twice
// CHECK: counter inline.inlined = 0
__attribute__((noinline)) int kept(int value) { return value + 1; }
int twice(int value) { return value * value; }
int main(int value) { return kept(twice(twice(value))); }
