# The OSU 0.35 um standard cells as qflow maps them, in nanoseconds with wires.
# These are assumptions; the step lay-out checks the clock after routing.
registerOverhead: 3
# A RAM is built of flip-flops, so its ports are a decoder and a tree of multiplexers.
memory:
  ports: [write, read]
  inputDelay: 3
  outputDelay: 0.6
# In look-up tables of about four gates. Every cell costs silicon, so none is spent on speed.
area: { spare: 0, perProductBit: 2 }
# By width in bits. Other widths are interpolated, and larger ones extrapolated.
delays:
  logic: { 1: 0.3 }
  select: { 1: 0.4, 32: 1 }
  add: { 1: 0.3, 8: 1.7, 16: 2.5, 32: 3.5, 64: 4.6 }
  order: { 1: 0.3, 8: 1.3, 16: 1.8, 32: 2.4, 64: 3 }
  equality: { 1: 0.3, 8: 0.8, 32: 1.3, 64: 1.6 }
  shift: { 1: 0.4, 8: 1.4, 32: 2.8, 64: 3.6 }
  multiply: { 1: 0.3, 4: 2, 8: 4, 16: 6.5, 32: 10, 64: 15 }
