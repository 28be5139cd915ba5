name: c-to-verilog
description: Compiles C to pipelined Verilog, and verifies it against the source.
params:
  top: { type: string, default: main, description: The function that becomes the module. }
  target: { type: string, default: xc7, description: 'The delay model: xc7 or ice40.' }
  clock: { type: number, exclusiveMinimum: 0, default: 10, description: The period in ns. }
  area:
    type: number
    minimum: 0
    description: The look-up tables that each step of unrolling and banking may add; 0 for none.
  include:
    type: array
    items: { type: string, format: path }
    default: []
    description: Folders to search for headers.
  define:
    type: array
    items: { type: string }
    default: []
    description: Macros, each as NAME or NAME=VALUE.
  stack: { type: integer, minimum: 2, default: 256, description: How deep recursion may go. }
  heap: { type: integer, minimum: 16, default: 16384, description: The bytes that malloc has. }
  vla:
    type: integer
    minimum: 8
    default: 1024
    description: The most bytes in an array of variable length.
  portDepth:
    type: integer
    minimum: 2
    default: 1024
    description: The words behind a pointer parameter whose size is not stated.
  control:
    type: string
    enum: [pins, axi-lite]
    default: pins
    description: Whether to add a module that is controlled through AXI4-Lite.
  streams:
    type: array
    items: { type: string }
    default: []
    description: Array parameters that travel by AXI4-Stream, each as ARRAY or ARRAY:LENGTH.
  simulators:
    type: array
    items: { type: string, enum: [icarus, verilator] }
    default: []
    description: Simulators that check the Verilog, beside the built-in one.
  vcd: { type: boolean, default: false, description: Writes the waveforms of the check. }
  synthesize:
    type: boolean
    default: false
    description: Runs Yosys and, for ice40, checks the clock after place and route.
services:
  delay-model: $target
steps:
  - pass: read
    with:
      top: $top
      include: $include
      define: $define
      stack: $stack
      heap: $heap
      vla: $vla
      portDepth: $portDepth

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
  - pass: verify
    with: { simulators: $simulators, vcd: $vcd }
  - pass: wrap-axi
    with: { control: $control, streams: $streams }
  - pass: synthesize
    if: $synthesize
    with: { target: $target, clock: $clock }
