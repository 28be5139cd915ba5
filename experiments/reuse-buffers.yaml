description: Compares no reuse buffers, two-step synthesis and co-synthesis, after Issenin and Dutt.
flow:
  name: generate-and-synthesize
  params:
    processors: { type: integer, minimum: 1, default: 4, description: How many processors. }
    offChip: { type: boolean, default: false, description: Whether the memory is off the chip. }
  services:
    routing: load-aware
  steps:
    - pass: generate-reuse
      with: { processors: $processors, offChip: $offChip }
    - { id: network, pass: build-network, with: { mesh: 4x4, coresPerTile: 8 } }
    - { id: map, pass: reuse-cosynthesis }
vary:
  offChip: [false, true]
  map: [reuse-none, reuse-two-step, reuse-cosynthesis]
seeds: 10
metric: energy
baseline: reuse-none
pareto: nocEnergy
