# Xilinx 7-series, speed grade -1, in nanoseconds with routing.
# These are assumptions, not a vendor's timing data. At 10 ns, a 32-bit multiplication fills a
# cycle, and so do three dependent 32-bit additions or comparisons.
registerOverhead: 1.6
memory:
  ports: [read-write, read-write]
  inputDelay: 0.9
  outputDelay: 2.0
# In look-up tables. A product goes into a DSP block, which is charged as a few.
area: { spare: 2500, perProductBit: 0.08 }
# By width in bits. Other widths are interpolated, and larger ones extrapolated.
delays:
  logic: { 1: 0.6 }
  select: { 1: 0.7 }
  add: { 1: 0.6, 8: 1.5, 16: 1.9, 32: 2.7, 64: 4.3 }
  order: { 1: 0.6, 8: 1.5, 16: 1.9, 32: 2.7, 64: 3.6 }
  equality: { 1: 0.6, 8: 1.2, 16: 1.6, 32: 2.2, 64: 2.7 }
  shift: { 1: 0.7, 8: 1.5, 32: 2.4, 64: 3.2 }
  multiply: { 1: 0.6, 4: 2.4, 8: 3.9, 18: 4.6, 32: 7.6, 64: 13.5 }
