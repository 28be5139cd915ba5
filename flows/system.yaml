name: system
description: Makes a multiprocessor chip of a plain program, with its software, and runs the two together.
params:
  mesh: { type: string, default: 3x3, description: 'The tiles, as 2x2 or 4x3.' }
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
  split:
    type: integer
    minimum: 1
    maximum: 64
    description: "Splits each counted loop that has more than one such part of an iteration's work. By default 1, or the tiles if there is an area or a period."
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
  pareto:
    {
      type: boolean,
      default: false,
      description: 'Also finds the trade-offs between area, period and energy.',
    }
  graph:
    {
      type: string,
      enum: [tgff, yaml, dot, none],
      default: tgff,
      description: The format in which the task graph is written.,
    }
  processor: { type: string, default: rv32im, description: 'The cost model: rv32im or dlx.' }
  processorClock:
    type: number
    exclusiveMinimum: 0
    description: "The processors' period in ns; by default that of the hardware."
  top: { type: string, description: 'The function, process or entity to start from.' }
  target: { type: string, default: xc7, description: 'The delay model: xc7 or ice40.' }
  clock:
    { type: number, exclusiveMinimum: 0, default: 10, description: "The hardware's period in ns." }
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
  vectors:
    {
      type: string,
      format: path,
      description: 'The inputs of processes, as a table. Without it, they come from the seed.',
    }
  timing: { type: string, description: 'For VHDL: auto, cycles, events or procvhdl.' }
services:
  delay-model: $target
  processor-model: $processor
steps:
  - flow: tasks
  - id: sweep
    pass: sweep-area
    if: $pareto
    with: { network: $network, clock: $clock, processorClock: $processorClock }
  - { flow: decide-chip, with: { measured: true } }
  - { id: build, pass: build-chip, with: { clock: $clock, processorClock: $processorClock } }
  - { id: verify, pass: cosimulate }
