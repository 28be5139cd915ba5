name: hdl-to-ascis
description: Writes HardwareC, Silage and the other process languages as ASCIS graphs.
params:
  top: { type: string, description: The process or block to write. }
  include:
    {
      type: array,
      items: { type: string, format: path },
      default: [],
      description: Folders to search for included files.,
    }
  define:
    {
      type: array,
      items: { type: string },
      default: [],
      description: 'Macros, each as NAME or NAME=VALUE.',
    }
  schedule:
    type: boolean
    default: false
    description: Runs hdl-to-verilog, and adds its schedule and binding as control and network graphs.
steps:
  - { pass: read, with: { top: $top, include: $include, define: $define } }
  - { pass: relative-schedule, if: not $schedule }
  - { pass: lower-processes, if: not $schedule }
  - { flow: hdl-to-verilog, if: $schedule }
  - { id: write, pass: emit-ascis, with: { balance: true, loosen: true } }
