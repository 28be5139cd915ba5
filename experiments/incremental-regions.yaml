description: Compares ways to map arriving applications, after Chou, Ogras and Marculescu.
flow:
  name: generate-and-admit
  params:
    region: { type: string, default: near-convex, description: How tiles are chosen. }
    allocator: { type: string, default: colouring, description: How cores are laid on them. }
  services:
    bit-energy: voltage-crossing
  steps:
    - pass: generate-traffic
      with: { applications: 40, cores: [5, 10], gap: [1, 3], lifetime: [4, 14] }
    - { id: network, pass: build-network, with: { mesh: 7x7 } }
    - { id: map, pass: incremental-map, with: { region: $region, allocator: $allocator } }
    - { id: energy, pass: estimate-energy }
vary:
  method:
    arbitrary: { set: { region: arbitrary, allocator: random } }
    near-convex: {}
    neighbour-frontier: { set: { region: neighbour-frontier } }
    euclidean-minimum: { set: { region: euclidean-minimum } }
    fixed-centre: { set: { region: fixed-centre } }
    near-convex-random: { set: { allocator: random } }
    neighbour-frontier-random: { set: { region: neighbour-frontier, allocator: random } }
    euclidean-minimum-random: { set: { region: euclidean-minimum, allocator: random } }
    fixed-centre-random: { set: { region: fixed-centre, allocator: random } }
    nearest-neighbour: { set: { region: whole, allocator: nearest-neighbour } }
seeds: 10
metric: commEnergy
baseline: arbitrary
pareto: totalSpread
