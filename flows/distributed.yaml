name: distributed
description: Pipelines a task graph over processors and cores in a mesh, a hypercube or a quad-tree.
params:
  period:
    {
      type: number,
      exclusiveMinimum: 0,
      description: The longest time between iterations; by default the input's.,
    }
  area: { type: number, minimum: 0, description: The most area; by default the input's limit. }
steps:
  - pass: read
  - { id: library, pass: build-library, with: { maxArea: $area } }
  - { id: stream, pass: prepare-stream, with: { period: $period } }
  - { id: pipeline, pass: distributed-memory }
  - { id: energy, pass: measure-energy, with: { idle: true } }
  - { id: buffers, pass: size-buffers }
  - { id: throughput, pass: check-period }
  - { id: deadlines, pass: check-deadlines }
