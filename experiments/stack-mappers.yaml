description: Compares the mappers of Jha, Jha and Sharma with the default, with one core on each tile.
flow:
  name: generate-and-stack
  params:
    cores: { type: array, default: [16, 16], description: The least and the most in a graph. }
    mesh: { type: string, default: 3x3x3, description: 'Tiles along x, y and z.' }
    swarm: { type: boolean, default: false, description: Improves the result by particle swarm. }
  steps:
    - { pass: generate-traffic, with: { cores: $cores } }
    - { id: network, pass: build-network, with: { mesh: $mesh } }
    - { id: map, pass: diagonal-map }
    - { id: swarm, pass: swarm-map, if: $swarm }
    - { id: energy, pass: estimate-energy }
inputs:
  - { name: 16 cores, set: { cores: [16, 16] } }
  - { name: 27 cores, set: { cores: [27, 27] } }
  - { name: 64 cores, set: { cores: [64, 64], mesh: 4x4x4 } }
vary:
  method:
    diagonal: {}
    crinkle: { use: { map: crinkle-map } }
    spiral: { use: { map: spiral-map } }
    spiral-swarm: { use: { map: spiral-map }, set: { swarm: true } }
    memetic: { use: { map: memetic-map }, set: { map.iterations: 50 } }
seeds: 10
metric: commEnergy
baseline: diagonal
