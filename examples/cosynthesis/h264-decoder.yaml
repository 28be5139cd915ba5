# H.264 decoding by macroblocks, on two MPUs and two DSPs. The times are our estimates.
period: 100
throughput: 0.007
tasks:
  - { name: entropy, costs: { mpu: 55 } }
  - { name: transform, costs: { mpu: 35 } }
  - { name: inter, costs: { dsp: 90 } }
  - { name: intra, costs: { dsp: 70 } }
  - { name: reconstruct, costs: { mpu: 20 } }
  - { name: deblock, costs: { mpu: 70 } }
edges:
  - { from: entropy, to: transform }
  - { from: entropy, to: inter }
  - { from: entropy, to: intra }
  - { from: transform, to: reconstruct }
  - { from: inter, to: reconstruct }
  - { from: intra, to: reconstruct }
  - { from: reconstruct, to: deblock }
  - { from: reconstruct, to: intra, distance: 1, offsets: [[-1, 0], [-1, -1], [0, -1], [1, -1]] }
  - { from: deblock, to: deblock, distance: 1, offsets: [[-1, 0], [0, -1]] }
library:
  processorTypes:
    - { name: mpu, limit: 2 }
    - { name: dsp, limit: 2 }
