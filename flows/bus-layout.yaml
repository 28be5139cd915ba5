name: bus-layout
description: Partitions onto the cores of a chip, places them, routes buses, and schedules at their real speeds.
params:
  goal:
    type: string
    enum: [simple, fast]
    default: simple
    description: Few and short buses, or few conflicts on them.
  taskLevel:
    { type: boolean, default: false, description: Lets no two tasks share functional units. }
steps:
  - pass: read
  - { id: library, pass: build-library }
  - { id: abstract, pass: abstract-hardware, if: $taskLevel }
  - { id: partition, pass: partition-cores }
  - { id: buses, pass: synthesise-buses, with: { goal: $goal } }
  - { id: layout, pass: measure-buses }
  - { id: deadlines, pass: check-deadlines }
