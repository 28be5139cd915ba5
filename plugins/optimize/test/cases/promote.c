// A structure at fixed offsets becomes values, and a local table becomes a constant one.
// RUN: inline split-memories promote-memories
// CHECK: --- functions
// CHECK-NEXT: top main
// CHECK-NEXT: memory table: i32[4] {{.*}} = [3, 1, 4, 1]
// CHECK-NOT: memory
// CHECK-NOT: store
struct pair { int first, second; };

static void swap(struct pair *pair) {
  *pair = (struct pair){pair->second, pair->first};
}

int main(int index) {
  int table[4] = {3, 1, 4, 1};
  struct pair pair = {index, 2};
  swap(&pair);
  return table[pair.second & 3];
}
