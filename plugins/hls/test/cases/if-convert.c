// A short branch is merged. One that would make every pass wait for five products is not.
// RUN: split-memories if-convert simplify
// CHECK: --- functions
// CHECK: store seen({{.*}}) if
// CHECK: branch(
// CHECK: mul(
int seen;

int main(int value) {
  if (value > 3) seen = value;
  if (value & 1) value = value * value * value * value * value * value;
  return value;
}
