name: noc-incremental
description: Maps applications as they arrive and leave, after Chou, Ogras and Marculescu.
params:
  mesh: { type: string, description: 'Tiles along x and y, as 7x7. The manager takes one.' }
  network:
    { type: string, format: path, description: 'A network as a YAML file, in place of mesh.' }
  region:
    { type: string, default: near-convex, description: How an application's tiles are chosen. }
  allocator: { type: string, default: colouring, description: How its cores are laid on them. }
services:
  bit-energy: voltage-crossing
steps:
  - pass: read
  - { pass: derive-traffic, if: not has(traffic) }
  - { id: network, pass: build-network, with: { mesh: $mesh, network: $network, spare: 1 } }
  - { id: map, pass: incremental-map, with: { region: $region, allocator: $allocator } }
  - { id: energy, pass: estimate-energy }
  - { id: overheads, pass: manager-overheads }
