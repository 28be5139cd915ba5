name: codesign
description: Splits a program into software, hardware and the interface between them, and runs the three together.
params:
  area:
    { type: number, minimum: 0, description: The most look-up tables that the hardware may take. }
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
  veto:
    {
      type: array,
      items: { type: string },
      default: [],
      description: Loops and subprograms that may not become tasks.,
    }
  share:
    {
      type: number,
      minimum: 0,
      maximum: 1,
      description: The least share of the work that makes a loop or a subprogram a task.,
    }
  weigh:
    {
      type: boolean,
      default: false,
      description: 'Settles sides by the weights of Eles, Peng and Doboli, and cuts the least traffic.',
    }
  completion:
    {
      type: string,
      enum: [poll, interrupt],
      default: poll,
      description: How the processor hears from the hardware.,
    }
  coupling:
    type: string
    enum: [queues, lockstep]
    description: For processes. By default queues, unless what the design does depends on its timing.
  style:
    type: string
    enum: [coroutines, subroutines, cases]
    description: The form of the threads' C.
  scheduler:
    type: string
    enum: [fifo, round-robin, priority, static]
    description: What chooses the next thread.
  controlFifo:
    type: string
    enum: [hardware, software, tuned]
    description: Where the threads that are ready are kept.
  timers:
    type: boolean
    default: false
    description: Has interrupts read and write the ports that have a least rate.
  processor: { type: string, default: rv32im, description: 'The cost model: rv32im or dlx.' }
  processorClock:
    {
      type: number,
      exclusiveMinimum: 0,
      description: "The processor's period in ns; by default that of the hardware.",
    }
  top: { type: string, description: 'The function, process or entity to start from.' }
  target: { type: string, default: xc7, description: 'The delay model: xc7 or ice40.' }
  clock:
    { type: number, exclusiveMinimum: 0, default: 10, description: "The hardware's period in ns." }
  timing: { type: string, description: 'For VHDL: auto, cycles, events or procvhdl.' }
  vectors:
    type: string
    format: path
    description: Typical inputs of processes, as a table. Without it, they come from the seed.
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
services:
  delay-model: $target
  processor-model: $processor
steps:
  - pass: read
    with: { top: $top, include: $include, define: $define, timing: $timing }
  - { flow: profile-c, if: not has(processes) }
  - { flow: profile-processes, if: has(processes) }
  - id: constrain
    pass: constrain-partition
    with: { area: $area, hardware: $hardware, software: $software }
  - { id: weigh, pass: weigh-nodes, if: $weigh }
  - { id: partition, pass: exact-partition }
  - { id: merge, pass: merge-regions, if: has(processes) }
  - id: split
    pass: split-program
    if: not has(processes)
    with: { clock: $clock, processorClock: $processorClock, completion: $completion }
  - id: threads
    pass: extract-threads
    if: has(processes)
    with:
      clock: $clock
      processorClock: $processorClock
      completion: $completion
      coupling: $coupling
      style: $style
      scheduler: $scheduler
      controlFifo: $controlFifo
      timers: $timers
  - { id: linearize, pass: least-spill-order, if: has(processes) }
  - { id: interface, pass: split-processes, if: has(processes) }
  # The interface may have changed the partition, to keep to the area.
  - { pass: emit-vhdl, if: has(vhdl) }
  - { pass: emit-hardwarec, if: has(processes) and not has(vhdl) }
  - { id: verify, pass: cosimulate }
