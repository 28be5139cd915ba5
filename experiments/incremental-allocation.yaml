description: Compares colouring with the best and a random use of one region, after Chou, Ogras and Marculescu.
flow:
  name: generate-and-admit
  params:
    cores: { type: array, default: [8, 12], description: The least and the most in an application. }
    allocator: { type: string, default: colouring, description: How cores are laid on a region. }
  services:
    bit-energy: voltage-crossing
  steps:
    # With one application, every allocator gets the same region.
    - { pass: generate-traffic, with: { cores: $cores } }
    - { id: network, pass: build-network, with: { mesh: 7x7 } }
    - { id: map, pass: incremental-map, with: { allocator: $allocator, nodes: 100000000 } }
    - { id: energy, pass: estimate-energy }
inputs:
  - { name: 8 cores, set: { cores: [8, 8] } }
  - { name: 10 cores, set: { cores: [10, 10] } }
  - { name: 12 cores, set: { cores: [12, 12] } }
vary:
  allocator: [exhaustive, colouring, random]
seeds: 40
metric: commEnergy
baseline: exhaustive
