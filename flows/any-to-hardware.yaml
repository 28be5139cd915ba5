name: any-to-hardware
description: Compiles C or a process language to verified hardware, for other flows to build on. Hardware passes as it is.
params:
  top: { type: string, description: 'The function, process or block that becomes the module.' }
  target: { type: string, default: xc7, description: 'The delay model: xc7, ice40 or osu035.' }
  clock: { type: number, exclusiveMinimum: 0, default: 10, description: The period in ns. }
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
  - { id: hdl, flow: hdl-to-verilog, if: has(processes) and not has(hardware) }
  - { id: c, flow: c-to-hardware, if: not has(hardware) }
  - { pass: verify, if: has(specification) and not has(processes) and not has(verification) }
