name: noc-stack
description: Maps cores or their clusters to a 3D mesh along its diagonal, after Jha, Jha and Sharma.
params:
  mesh: { type: string, default: 3x3x3, description: 'Tiles along x, y and z.' }
  coresPerTile: { type: integer, minimum: 1, default: 64, description: The most cores on one tile. }
  clusters:
    { type: boolean, default: false, description: Chains heavy partners into clusters first. }
  swarm: { type: boolean, default: false, description: Improves the result by particle swarm. }
steps:
  - pass: read
  - { pass: derive-traffic, if: not has(traffic) }
  - { id: network, pass: build-network, with: { mesh: $mesh, coresPerTile: $coresPerTile } }
  - { id: map, pass: diagonal-map, with: { clusters: $clusters } }
  - { id: swarm, pass: swarm-map, if: $swarm }
  - { id: energy, pass: estimate-energy }
  - { id: latency, pass: estimate-latency }
