name: noc-reuse
description: Chooses reuse buffers and their network together, after Issenin and Dutt, from C or a reuse graph.
params:
  mesh: { type: string, default: 5x5, description: Routers along x and y. }
  coresPerTile:
    { type: integer, minimum: 1, default: 8, description: The most cores on one router. }
  top: { type: string, description: 'For C: the function whose loops count.' }
  include:
    {
      type: array,
      items: { type: string, format: path },
      description: Folders to search for headers.,
    }
  define:
    { type: array, items: { type: string }, description: 'Macros, each as NAME or NAME=VALUE.' }
  processors:
    { type: integer, minimum: 1, description: 'For C: how many share each outermost loop.' }
  offChip: { type: boolean, description: 'For C: whether the main memory is off the chip.' }
services:
  routing: load-aware
steps:
  - pass: read
    with: { top: $top, include: $include, define: $define }
  - { pass: inline, if: has(functions), with: { growth: 100000 } }
  - { pass: split-memories, if: has(functions) }
  - { pass: promote-memories, if: has(functions) }
  - { pass: derive-reuse, if: has(functions), with: { processors: $processors, offChip: $offChip } }
  - { id: network, pass: build-network, with: { mesh: $mesh, coresPerTile: $coresPerTile } }
  - { id: map, pass: reuse-cosynthesis }
