name: hdl-to-verilog
description: Compiles HardwareC and the other process languages to Verilog, and verifies it cycle by cycle.
params:
  top: { type: string, description: The process or block that becomes the module. }
  target: { type: string, default: xc7, description: 'The delay model: xc7 or ice40.' }
  clock: { type: number, exclusiveMinimum: 0, default: 10, description: The period in ns. }
  restructure:
    type: boolean
    default: false
    description: Makes shared procedures of what recurs, as the flow restructure does.
  dontCares:
    type: boolean
    default: true
    description: Shrinks the controllers by what can never happen.
  environment:
    type: string
    format: path
    description: Rules that the inputs are promised to keep, which make more don't-cares.
  timing: { type: string, description: 'For VHDL: auto, cycles, events or procvhdl.' }
  vectors:
    type: string
    format: path
    description: The inputs of the check, as a table or an Olympus .pat file. Without it, they come from the seed.
  include:
    type: array
    items: { type: string, format: path }
    default: []
    description: Folders to search for included files.
  define:
    type: array
    items: { type: string }
    default: []
    description: Macros, each as NAME or NAME=VALUE.
  simulators:
    type: array
    items: { type: string, enum: [icarus, verilator] }
    default: []
    description: Simulators that check the Verilog, beside the built-in one.
  vcd: { type: boolean, default: false, description: Writes the waveforms of the check. }
  synthesize:
    type: boolean
    default: false
    description: Runs Yosys, and for ice40 nextpnr, and reports cells and clock rate.
  emit:
    type: array
    items: { type: string, enum: [linearp, hardwarec, slif, blif, equations] }
    default: []
    description: Further forms to write the design in. LinearP is for PICSIL only.
services:
  delay-model: $target
steps:
  - pass: read
    with: { top: $top, include: $include, define: $define, timing: $timing }
  - { id: keep, pass: keep-processes, if: $restructure }
  - { id: decompose, pass: decompose-tables, if: $restructure }
  - { id: compare, pass: compare-processes, if: $restructure }
  - { pass: emit-linearp, if: linearp in $emit }
  - { pass: emit-hardwarec, if: hardwarec in $emit }
  - { id: constrain, pass: relative-schedule }
  - flow: processes-to-hardware
  - id: verify
    pass: verify-trace
    with: { vectors: $vectors, simulators: $simulators, vcd: $vcd }
  - { pass: emit-slif, if: slif in $emit }
  - { pass: emit-blif, if: blif in $emit }
  - { pass: emit-equations, if: equations in $emit }
  - pass: synthesize
    if: $synthesize
    with: { target: $target, clock: $clock }
