description: Simple and fast bus architectures against a bus for each link, on chips of 15 cores.
flow:
  name: generate-and-lay-out
  steps:
    - { pass: generate-graph, with: { tasks: 30, meanTime: 200, ccr: 0.15 } }
    - { pass: generate-chip, with: { processors: 15, adders: 0, multipliers: 0, clusters: 0 } }
    - { id: partition, pass: partition-cores, with: { moves: 5000, plateau: 200 } }
    - { id: buses, pass: synthesise-buses }
    - { pass: measure-buses }
vary:
  method:
    point-to-point: { set: { buses.mostCores: 2 } }
    simple: {}
    fast: { set: { buses.goal: fast } }
seeds: 5
metric: buses
baseline: point-to-point
pareto: [busLength, makespan]
