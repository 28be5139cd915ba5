# Lattice iCE40 HX, in nanoseconds with routing. It has no multipliers, so products are built from logic.
# tools/calibrate/ice40.mjs measures every delay here with Yosys and nextpnr.
registerOverhead: 3.3
# What a controller's multiplexer adds to that, by its number of inputs.
multiplexer: { 2: 0, 4: 1, 8: 2.3, 16: 3.3, 32: 5.6, 64: 8.1 }
# From a condition to the registers that it enables, by their number of bits.
decision: { 1: 1.2, 16: 2.9, 64: 2.9, 256: 2.9 }
memory:
  ports: [write, read]
  inputDelay: 1.7
  outputDelay: 4.2
# In look-up tables, of which the largest device has 7,680.
area: { spare: 600, perProductBit: 3.1 }
# By width in bits. Other widths are interpolated, and larger ones extrapolated.
delays:
  logic: { 1: 1.4 }
  select: { 1: 1.4, 8: 1.4, 32: 1.4, 64: 1.4 }
  add: { 2: 1.4, 4: 1.4, 8: 1.9, 16: 3, 32: 5.7, 64: 11 }
  subtract: { 2: 1.4, 4: 2.2, 8: 2.8, 16: 4, 32: 6.2, 64: 11.8 }
  order: { 2: 1.4, 4: 4.6, 8: 4.6, 16: 5.8, 32: 9.4, 64: 14.1 }
  equality: { 2: 1.4, 4: 1.8, 8: 1.8, 16: 3.4, 32: 3.7, 64: 4.6 }
  shift: { 2: 1.4, 8: 1.8, 16: 3.4, 32: 4.7, 64: 7.1 }
  multiply: { 2: 2.1, 4: 5.7, 8: 9.1, 16: 14.6, 24: 18.5 }
