// A pointer to either of two arrays gives a guarded store to each, and leaves the third alone.
// RUN: split-memories
// CHECK: --- functions
// CHECK: memory left: i32[4]
// CHECK: memory bytes: i8[16]
// CHECK-NOT: write
// CHECK: store left({{.*}}) if
// CHECK: store right({{.*}}) if
// CHECK: load bytes
// CHECK-NOT: store
int left[4], right[4], bytes[4];

int main(int which) {
  int *side = which ? left : right;
  side[which & 3] = 5;
  return ((char *)bytes)[which & 15];
}
