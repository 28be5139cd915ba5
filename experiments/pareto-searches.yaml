description: Compares the genetic search for Pareto mappings with its baselines, after Ascia, Catania and Palesi.
flow:
  name: generate-and-explore
  steps:
    - { pass: generate-traffic, with: { cores: [16, 16] } }
    - { id: network, pass: build-network, with: { mesh: 4x4 } }
    - { id: map, pass: pareto-genetic-map }
    - { id: simulate, pass: simulate-noc }
vary:
  method:
    genetic-20: { set: { map.generations: 20 } }
    genetic-100: { set: { map.generations: 100 } }
    branch-and-bound: { use: { map: pareto-branch-map } }
    nmap: { use: { map: pareto-nmap } }
    # As in the paper, this one keeps all the mappings that cost the same.
    nmap-all: { use: { map: pareto-nmap }, set: { map.distinct: false } }
    random: { use: { map: pareto-random-map }, set: { map.samples: 840 } }
    memetic: { use: { map: memetic-map }, set: { map.iterations: 50 } }
seeds: 8
metric: hypervolume
maximise: hypervolume
baseline: genetic-20
pareto: simulations
