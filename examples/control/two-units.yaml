# After `go`, two units each do a job of unknown length, and then a result is stored.
# The store must come 2 to 4 cycles after both are over, and the units may not start at once.
name: two_units
outputs: [start_a, start_b, both, store]
internal: [both]
delays:
  - { from: go, to: store, assumed: true }
  - { from: start_a, to: done_a, least: 1, assumed: true }
  - { from: start_b, to: done_b, least: 1, assumed: true }
edges:
  - { from: go, to: start_a }
  - { from: go, to: start_b }
  - { from: done_a, to: both }
  - { from: done_b, to: both }
  - { from: both, to: store, least: 2, most: 4 }
exclusions:
  - { of: [start_a, start_b] }
