name: noc-map
description: Maps a core graph or a task graph to the tiles of a network-on-chip, with a checked result.
params:
  mesh:
    type: string
    description: Tiles along x, y and z, as 4x4 or 3x3x3; by default the squarest that holds the cores.
  network:
    { type: string, format: path, description: 'A network as a YAML file, in place of mesh.' }
  topology: { type: string, enum: [mesh, torus], description: Whether rows and columns wrap round. }
  coresPerTile: { type: integer, minimum: 1, description: How many cores may share a router. }
  linkCapacity:
    { type: number, minimum: 0, description: The bandwidth of a link in each direction. }
  routing: { type: string, default: xy, description: 'xy, xyz, yx or load-aware.' }
  energy: { type: string, default: router-and-link, description: The model of a bit's energy. }
  objective: { type: string, enum: [hops, energy], default: hops, description: What to minimise. }
  seconds: { type: number, minimum: 0, default: 1, description: The most time to search. }
  latency: { type: boolean, default: false, description: Simulates latency against load. }
services:
  routing: $routing
  bit-energy: $energy
steps:
  - pass: read
  - pass: derive-traffic
    if: not has(traffic)
  - id: network
    pass: build-network
    with:
      mesh: $mesh
      network: $network
      topology: $topology
      coresPerTile: $coresPerTile
      linkCapacity: $linkCapacity
  - id: map
    pass: memetic-map
    with: { seconds: $seconds, objective: $objective }
  - { id: route, pass: route-flows }
  - { id: energy, pass: estimate-energy }
  - { id: links, pass: check-links }
  - { id: latency, pass: sweep-load, if: $latency }
