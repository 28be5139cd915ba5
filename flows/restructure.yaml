name: restructure
description: Turns what recurs in a process into shared procedures, by timed decision tables, and writes HardwareC.
params:
  top: { type: string, description: The process or block that is simulated before and after. }
  vectors:
    type: string
    format: path
    description: Inputs for that check, beside those from the seed.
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
    with: { top: $top, include: $include, define: $define }
  - { id: keep, pass: keep-processes }
  - { id: decompose, pass: decompose-tables }
  - { id: verify, pass: compare-processes, with: { vectors: $vectors } }
  - { id: tables, pass: build-tables }
  - pass: emit-hardwarec
