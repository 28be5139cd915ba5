name: noc-hotspot
description: Places tasks and sizes links for the lowest peak load, after Reza, Zhao, Wu and Bayoumi.
params:
  mesh: { type: string, description: 'Tiles along x and y, as 4x4.' }
  network:
    { type: string, format: path, description: 'A network as a YAML file, in place of mesh.' }
  capacity: { type: number, minimum: 0, description: "Of each tile, for its tasks' demands." }
  area: { type: number, minimum: 0, description: The budget for all links. }
  separate: { type: boolean, default: false, description: Keeps tasks that communicate apart. }
  latency: { type: boolean, default: false, description: Simulates latency against load. }
steps:
  - pass: read
  - { pass: derive-traffic, if: not has(traffic) }
  - { id: network, pass: build-network, with: { mesh: $mesh, network: $network } }
  - { id: wiring, pass: add-wiring, with: { capacity: $capacity, area: $area } }
  - { id: map, pass: hotspot-map, with: { separate: $separate } }
  - { id: energy, pass: estimate-energy }
  - { id: latency, pass: sweep-load, if: $latency, with: { flitBytes: 16, ports: parallel } }
