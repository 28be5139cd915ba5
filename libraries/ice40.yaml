# Lattice iCE40 HX, in nanoseconds with routing. It has no multipliers, so products are built from logic.
# These are estimates, not a vendor's timing data.
registerOverhead: 3.2
memory:
  ports: [write, read]
  inputDelay: 1.4
  outputDelay: 2.2
# In look-up tables, of which the largest device has 7,680.
area: { spare: 600, perProductBit: 2.5 }
# By width in bits. Other widths are interpolated, and larger ones extrapolated.
delays:
  logic: { 1: 1.1 }
  select: { 1: 1.3 }
  add: { 1: 1.1, 8: 2.4, 16: 3.6, 32: 6.0, 64: 10.8 }
  order: { 1: 1.1, 8: 3.0, 16: 4.2, 32: 6.6, 64: 11.4 }
  equality: { 1: 1.1, 8: 2.2, 32: 3.6, 64: 4.6 }
  shift: { 1: 1.3, 8: 3.9, 32: 6.5, 64: 8.2 }
  multiply: { 1: 1.1, 2: 2.2, 4: 5.0, 8: 8.6, 16: 13.0, 32: 19.5, 64: 31.0 }
