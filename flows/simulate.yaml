name: simulate
description: Simulates PICSIL and the other process languages without building hardware, as text and waveforms.
params:
  top: { type: string, description: The process or block to simulate. }
  vectors:
    type: string
    format: path
    description: The inputs, in the form of the template.csv that every run writes. Without it, they come from the seed.
  cycles:
    type: integer
    minimum: 1
    default: 2000
    description: How many cycles to run without vectors.
  timing: { type: string, description: 'For VHDL: auto, cycles, events or procvhdl.' }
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
steps:
  - pass: read
    with: { top: $top, include: $include, define: $define, timing: $timing }
  - { id: constrain, pass: relative-schedule }
  - { id: simulate, pass: simulate-processes, with: { vectors: $vectors, cycles: $cycles } }
