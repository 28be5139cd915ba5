# Four unlike processors on a 2x2 mesh whose channels carry 800 bits in a microsecond.
processorTypes: [{ name: cpu }, { name: dsp }, { name: frugal }]
linkTypes: [{ name: wormhole, kind: network, bandwidth: 800 }]
processors:
  - { name: host, type: cpu, tile: [0, 0] }
  - { name: signal, type: dsp, tile: [1, 0] }
  - { name: left, type: frugal, tile: [0, 1] }
  - { name: right, type: frugal, tile: [1, 1] }
links: [{ name: mesh, type: wormhole, network: { topology: mesh, size: [2, 2] } }]
