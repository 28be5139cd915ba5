name: profile-processes
description: Profiles processes by simulation, makes tasks of their hot loops and subprograms, and measures each in software and in hardware.
params:
  vectors:
    type: string
    format: path
    description: Typical inputs, as a table. Without it, they come from the seed.
  share:
    type: number
    minimum: 0
    maximum: 1
    description: The least share of the work that makes a task.
  veto:
    type: array
    items: { type: string }
    default: []
    description: Loops and subprograms that may not become tasks.
  hardware:
    type: array
    items: { type: string }
    default: []
    description: Loops and subprograms that become tasks in any case.
  software: { type: array, items: { type: string }, default: [], description: Likewise. }
  clock:
    { type: number, exclusiveMinimum: 0, default: 10, description: "The hardware's period in ns." }
  processorClock:
    { type: number, exclusiveMinimum: 0, description: "The processor's; by default the same." }
steps:
  - pass: read
  - { id: order, pass: relative-schedule }
  - { id: stimuli, pass: keep-stimuli, with: { vectors: $vectors } }
  - id: regions
    pass: extract-regions
    with:
      share: $share
      veto: $veto
      hardware: $hardware
      software: $software
      inline: true
      leastWork: 24
      explain: false
  - {
      id: estimate,
      pass: measure-processes,
      with: { clock: $clock, processorClock: $processorClock },
    }
