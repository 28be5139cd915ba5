name: tasks
description: Cuts a program's main loop into tasks, measures them, and writes them as a task graph.
params:
  graph:
    {
      type: string,
      enum: [tgff, yaml, dot, none],
      default: tgff,
      description: The format in which the task graph is written.,
    }
  mesh: { type: string, default: 3x3, description: 'The tiles, as 2x2 or 4x3.' }
  split:
    type: integer
    minimum: 1
    maximum: 64
    description: "Splits each counted loop that has more than one such part of an iteration's work. By default 1, or the tiles if there is an area or a period."
  period:
    type: number
    exclusiveMinimum: 0
    description: The most cycles between iterations of the main loop; by default the fewest that are found.
  area:
    { type: number, minimum: 0, description: The most look-up tables for the tasks in hardware. }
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
  - pass: read
    with: { top: $top, include: $include, define: $define, timing: $timing }
  - { id: network, pass: build-network, with: { mesh: $mesh } }
  - { id: order, pass: relative-schedule, if: has(processes) }
  - { id: stimuli, pass: keep-stimuli, if: has(processes), with: { vectors: $vectors } }
  - { id: lower, pass: lower-processes, if: has(processes) }
  - { id: step, pass: step-processes, if: has(processes) }
  - { pass: mark-calls, if: not has(processes) }
  - { flow: optimize-c, with: { growth: 20000 } }
  - { id: tasks, pass: extract-tasks, with: { split: $split, area: $area, period: $period } }
  - { id: measure, pass: measure-tasks, with: { clock: $clock, processorClock: $processorClock } }
  - { id: state, pass: state-task-graph, with: { clock: $clock, processorClock: $processorClock } }
  - {
      id: write,
      pass: write-graph,
      if: $graph != none,
      with: { format: $graph, name: tasks, simplify: true },
    }
