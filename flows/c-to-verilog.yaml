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
  emit:
    type: array
    items: { type: string, enum: [slif, blif, equations] }
    default: []
    description: Netlists to write beside the Verilog.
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
  - flow: c-to-hardware
  - pass: verify
    with: { simulators: $simulators, vcd: $vcd }
  - pass: wrap-axi
    with: { control: $control, streams: $streams }
  - { pass: emit-slif, if: slif in $emit }
  - { pass: emit-blif, if: blif in $emit }
  - { pass: emit-equations, if: equations in $emit }
  - pass: synthesize
    if: $synthesize
    with: { target: $target, clock: $clock }
