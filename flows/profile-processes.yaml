name: profile-processes
description: Profiles processes by simulation, and measures each in software and in hardware.
params:
  vectors:
    type: string
    format: path
    description: Typical inputs, as a table. Without it, they come from the seed.
  clock:
    { type: number, exclusiveMinimum: 0, default: 10, description: "The hardware's period in ns." }
  processorClock:
    { type: number, exclusiveMinimum: 0, description: "The processor's; by default the same." }
steps:
  - pass: read
  - { id: order, pass: relative-schedule }
  - { id: stimuli, pass: keep-stimuli, with: { vectors: $vectors } }
  - {
      id: estimate,
      pass: measure-processes,
      with: { clock: $clock, processorClock: $processorClock },
    }
