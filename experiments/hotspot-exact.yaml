description: Compares hotspot-aware mapping with its exact program on small cases, after Reza et al.
flow:
  name: generate-and-balance
  steps:
    - pass: generate-traffic
      with: { applications: 2, cores: [3, 4], demand: [2, 13], volume: [2, 18] }
    - { id: network, pass: build-network, with: { mesh: 3x3 } }
    - { id: wiring, pass: add-wiring, with: { capacity: 30 } }
    - { id: map, pass: hotspot-map }
# Long enough for every program to end with its proof.
set: { map.seconds: 300 }
vary:
  map.separate: [false, true]
  map: [hotspot-milp, hotspot-map, minimum-path-map]
seeds: 10
metric: peakLoad
baseline: hotspot-milp
