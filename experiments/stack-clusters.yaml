description: Compares clusters with single cores on a 3D mesh, after Jha, Jha and Sharma.
flow:
  name: generate-and-stack
  params:
    cores: { type: array, default: [16, 16], description: The least and the most in a graph. }
    clusters: { type: boolean, default: false, description: Chains heavy partners first. }
    swarm: { type: boolean, default: false, description: Improves the result by particle swarm. }
  steps:
    - { pass: generate-traffic, with: { cores: $cores } }
    - { id: network, pass: build-network, with: { mesh: 3x3x3, coresPerTile: 64 } }
    - { id: map, pass: diagonal-map, with: { clusters: $clusters } }
    - { id: swarm, pass: swarm-map, if: $swarm }
    - { id: energy, pass: estimate-energy }
    - { id: latency, pass: estimate-latency }
inputs:
  - { name: 12 cores, set: { cores: [12, 12] } }
  - { name: 16 cores, set: { cores: [16, 16] } }
  - { name: 27 cores, set: { cores: [27, 27] } }
vary:
  method:
    dynamic: {}
    diagonal: { set: { clusters: true } }
    crinkle: { use: { map: crinkle-map }, set: { clusters: true } }
    spiral: { use: { map: spiral-map }, set: { clusters: true } }
    crinkle-swarm: { use: { map: crinkle-map }, set: { clusters: true, swarm: true } }
    spiral-swarm: { use: { map: spiral-map }, set: { clusters: true, swarm: true } }
seeds: 10
metric: commEnergy
baseline: dynamic
pareto: maxTileCores
