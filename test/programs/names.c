/* Names that Verilog, the interface or JavaScript already use. */
int module[4], clk = 1, rst = 2, state = 3, done, result, constructor[2], IDLE;

__attribute__((noinline)) static int __proto__(int begin, int end) {
  int wire = 0, größe = 2, toString = 1;
  for (int reg = begin; reg < end; reg++) wire += module[reg & 3] += größe * toString++;
  goto constructor;
constructor:
  return wire + constructor[begin & 1]++;
}

int main(void) {
  for (int start = 0; start < 3; start++) done += __proto__(clk++, rst += state++);
  return result = done + IDLE++;
}
