name: decide-chip
description: The steps of system up to a mapped, scaled pipeline, for other flows to build on.
params:
  measured:
    { type: boolean, default: false, description: The design has its measured tasks already. }
  network: { type: string, enum: [mesh, bus], default: mesh, description: What joins them. }
  period:
    type: number
    exclusiveMinimum: 0
    description: The most cycles between iterations of the main loop; by default the fewest that are found.
  area:
    { type: number, minimum: 0, description: The most look-up tables for the tasks in hardware. }
  objective:
    type: string
    enum: [period, area, energy]
    description: What the partition makes least; the area if a period is given, and otherwise the period.
  seconds: { type: number, minimum: 0, default: 1, description: The most time for each search. }
  hardware:
    {
      type: array,
      items: { type: string },
      default: [],
      description: Tasks that must be in hardware.,
    }
  software:
    {
      type: array,
      items: { type: string },
      default: [],
      description: Tasks that must be in software.,
    }
  processorClock:
    type: number
    exclusiveMinimum: 0
    description: "The processors' period in ns; by default that of the hardware."
  clock:
    { type: number, exclusiveMinimum: 0, default: 10, description: "The hardware's period in ns." }
steps:
  - { id: find, flow: tasks, if: not $measured }
  - { id: least-area, pass: constrain-partition, if: $period, with: { objective: area } }
  - id: constrain
    pass: constrain-partition
    with:
      {
        objective: $objective,
        period: $period,
        area: $area,
        hardware: $hardware,
        software: $software,
      }
  - { id: partition, pass: exact-partition }
  - id: allocate
    pass: allocate-tiles
    with: { network: $network, clock: $clock, processorClock: $processorClock }
  - { id: pipeline, pass: pipeline-tasks }
  - { id: connect, pass: connect-tiles, with: { period: $period } }
  - { id: map, pass: memetic-map, if: $network == mesh, with: { seconds: $seconds } }
  - { id: messages, pass: price-messages }
  - { id: dvs, pass: dvs, with: { idle: true } }
  - { id: energy, pass: measure-energy, with: { idle: true } }
