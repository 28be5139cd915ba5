name: profile-c
description: Makes tasks of a C program's hot loops and functions, and measures each in software and in hardware.
params:
  share:
    {
      type: number,
      minimum: 0,
      maximum: 1,
      description: The least share of the work that makes a task.,
    }
  veto:
    {
      type: array,
      items: { type: string },
      default: [],
      description: Loops and functions that may not become tasks.,
    }
  hardware:
    {
      type: array,
      items: { type: string },
      default: [],
      description: Functions that become tasks in any case.,
    }
  clock:
    { type: number, exclusiveMinimum: 0, default: 10, description: "The hardware's period in ns." }
  processorClock:
    { type: number, exclusiveMinimum: 0, description: "The processor's; by default the same." }
steps:
  - pass: read
  - { id: keep, pass: keep-subprograms, with: { share: $share, veto: $veto, keep: $hardware } }
  - flow: optimize-c
  - { id: extract, pass: extract-loops, with: { share: $share, veto: $veto } }
  - {
      id: measure,
      pass: measure-functions,
      with: { clock: $clock, processorClock: $processorClock },
    }
