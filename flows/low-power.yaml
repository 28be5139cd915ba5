name: low-power
description: Partitions clusters, binds operations to functional units and shuts down, for the least energy.
params:
  taskLevel: { type: boolean, default: false, description: Treats the units as one abstract ASIC. }
steps:
  - pass: read
  - { id: library, pass: build-library }
  - { id: abstract, pass: abstract-hardware, if: $taskLevel }
  - { id: schedule, pass: anneal-power }
  - { id: power, pass: measure-power }
  - { id: deadlines, pass: check-deadlines }
