name: c-to-hardware
description: The steps of c-to-verilog from the program to the hardware, unverified, for other flows to build on.
params:
  target: { type: string, default: xc7, description: 'The delay model: xc7 or ice40.' }
  clock: { type: number, exclusiveMinimum: 0, default: 10, description: The period in ns. }
  area:
    type: number
    minimum: 0
    description: The look-up tables that each step of unrolling and banking may add; 0 for none.
services:
  delay-model: $target
steps:
  - pass: read

  # Make plain values and separate memories of the program's objects.
  - pass: inline
  - pass: split-memories
  - repeat:
      - pass: promote-memories
      - pass: forward-memory

  # Remove the loops that need not be loops, and the memories that need not be RAMs.
  - pass: rotate-loops
  - pass: hoist-invariants
  - pass: propagate-ranges
  - { pass: close-loops, with: { clock: $clock } }
  - { id: unroll, pass: unroll-fully, with: { clock: $clock, area: $area } }
  - { id: fold-tables, pass: promote-memories, with: { locals: false } }
  - { id: forward-unrolled, pass: forward-memory }
  - { id: registers, pass: make-registers, with: { clock: $clock, area: $area } }
  - { id: fold-registers, pass: promote-memories, with: { locals: false } }
  - { id: forward-registers, pass: forward-memory }
  - { id: propagate-unrolled, pass: propagate-ranges }

  # Make each inner loop one block that does no more than it must.
  - pass: lower-arithmetic
  - pass: simplify
  - { pass: if-convert, with: { clock: $clock } }
  - { id: forward-merged, pass: forward-memory }
  - { id: hoist-merged, pass: hoist-invariants }
  - pass: carry-words
  - { pass: reuse-loads, with: { clock: $clock } }
  - { id: forward-carried, pass: forward-memory }
  - pass: remove-dead-stores

  # Shorten the loops that a pragma marks.
  - { id: combine, pass: combine-iterations }
  - pass: inline-tables
  - { id: simplify-combined, pass: simplify }
  - pass: regroup
  - { id: relocate, pass: greedy-relocate }

  # Do more in each iteration, on fewer bits.
  - { id: balance, pass: balance-trees, with: { clock: $clock } }
  - { id: widen, pass: unroll-partly, with: { clock: $clock, area: $area } }
  - { id: bank, pass: bank-memories, with: { clock: $clock, area: $area } }
  - { id: narrow, pass: narrow-widths }
  - pass: reduce-strength

  # Keep the pipelines full.
  - pass: measure-distances
  - { id: flatten, pass: flatten-loops, with: { clock: $clock } }
  - { id: overlap, pass: overlap-loops, with: { clock: $clock } }
  - { pass: bypass-stores, with: { clock: $clock } }
  - { pass: anticipate-exits, with: { clock: $clock } }
  - { pass: speculate-exits, with: { clock: $clock } }
  - { pass: move-code, with: { clock: $clock } }
  - id: fit-clock
    repeat:
      - { id: simplify-split, pass: simplify }
      - pass: split-slow-operations
        with: { clock: $clock }

  - id: schedule
    pass: sdc-schedule
    with: { clock: $clock }
  - { id: pipeline, pass: modulo-schedule }
  - pass: bind-units
  - pass: bind-registers
  - pass: build-hardware
