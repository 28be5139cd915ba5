description: Compares hotspot-aware mapping, static and dynamic, with minimum paths, after Reza et al.
flow:
  name: generate-and-balance
  params:
    mesh: { type: string, default: 5x5, description: Tiles along x and y. }
    separate: { type: boolean, default: false, description: Keeps tasks that communicate apart. }
  steps:
    # The paper's random set-up: about 40 tasks, and 1.5 times as much traffic as computation.
    - id: traffic
      pass: generate-traffic
      with: { applications: 7, cores: [4, 8], demand: [2, 13], volume: [2, 18] }
    - { id: network, pass: build-network, with: { mesh: $mesh } }
    - id: wiring
      pass: add-wiring
      with: { capacity: 30, area: 2500000, demandWeight: 50, trafficWeight: 50 }
    - { id: map, pass: hotspot-map, with: { separate: $separate } }
vary:
  mesh: [5x5, 7x7, 10x10]
  separate: [false, true]
  method:
    minimum-path: { use: { map: minimum-path-map } }
    static: {}
    dynamic: { set: { traffic.gap: [5, 5] } }
seeds: 10
metric: peakLoad
baseline: minimum-path
pareto: commCost
