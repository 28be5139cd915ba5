name: prepartition
description: Proposes hardware and software for processes as Eles, Peng and Doboli do, and writes the source again.
params:
  vectors:
    type: string
    format: path
    description: Typical inputs, as a table. Without it, they come from the seed.
  processShare:
    type: number
    minimum: 0
    maximum: 1
    description: The paper's X, the share of all the work that a process must exceed to be searched.
  regionShare:
    type: number
    minimum: 0
    maximum: 1
    description: The paper's Y, the share of its process's work that a region must exceed.
  inline:
    type: boolean
    default: false
    description: Leaves each caller its own copy of a subprogram that several processes call.
  veto:
    type: array
    items: { type: string }
    default: []
    description: Loops and subprograms that may not become processes.
  hardware:
    type: array
    items: { type: string }
    default: []
    description: Tasks that must be in hardware.
  software:
    type: array
    items: { type: string }
    default: []
    description: Tasks that must be in software.
  softwareBelow: { type: number, description: "The paper's Lim1: a lighter node is software." }
  hardwareAbove: { type: number, description: "The paper's Lim2: a heavier node is hardware." }
  top: { type: string, description: The entity or block to start from. }
  define:
    type: array
    items: { type: string }
    default: []
    description: Generics or macros, each as NAME=VALUE.
steps:
  - pass: read
    with: { top: $top, define: $define }
  - { id: order, pass: relative-schedule }
  - { id: stimuli, pass: keep-stimuli, with: { vectors: $vectors } }
  - id: regions
    pass: extract-regions
    with:
      processShare: $processShare
      regionShare: $regionShare
      inline: $inline
      veto: $veto
      hardware: $hardware
      software: $software
  - { id: estimate, pass: measure-processes }
  - id: constrain
    pass: constrain-partition
    with: { hardware: $hardware, software: $software }
  - id: weigh
    pass: weigh-nodes
    with: { softwareBelow: $softwareBelow, hardwareAbove: $hardwareAbove }
  - { id: partition, pass: anneal-partition }
  - { id: merge, pass: merge-regions }
  - { pass: emit-vhdl, if: has(vhdl) }
  - { pass: emit-hardwarec, if: not has(vhdl) }
