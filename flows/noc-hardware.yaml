name: noc-hardware
description: Maps a core graph to a mesh, builds that as Verilog, and holds its latency to the flit simulator's.
params:
  mesh:
    {
      type: string,
      description: 'Tiles along x, y and z; by default the squarest that holds the cores.',
    }
  seconds: { type: number, minimum: 0, default: 1, description: The most time to search. }
  load: { type: number, exclusiveMinimum: 0, description: Flits for each core and cycle. }
steps:
  - { flow: noc-map, with: { mesh: $mesh, seconds: $seconds } }
  - { id: simulate, pass: simulate-rtl-mesh, with: { load: $load } }
