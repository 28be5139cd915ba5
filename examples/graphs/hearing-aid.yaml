# One block of a hearing aid. Each cluster can run on the processor, or operation by operation on the
# adders and the multiplier. Most blocks hold speech; the others get only a gain.
units: { time: us, power: mW, energy: nJ }
deadline: 900
limits: { peakPower: 14 }
tasks:
  - { name: capture, costs: { cpu: { time: 60, power: 6 } } }
  - name: bands
    costs: { cpu: { time: 420, power: 8 } }
    operations:
      - { name: low, kind: multiply, repeat: 32 }
      - { name: high, kind: multiply, repeat: 32 }
      - { name: sum-low, kind: add, repeat: 32, after: [low] }
      - { name: sum-high, kind: add, repeat: 32, after: [high] }
  - name: level
    costs: { cpu: { time: 200, power: 8 } }
    operations:
      - { name: square, kind: multiply, repeat: 16 }
      - { name: mean, kind: add, repeat: 48, after: [square] }
  - {
      name: classify,
      costs: { cpu: { time: 80, power: 6 } },
      probabilities: { speech: 0.7, quiet: 0.3 },
    }
  - name: compress
    costs: { cpu: { time: 380, power: 8 } }
    operations:
      - { name: knee, kind: add, repeat: 40 }
      - { name: slope, kind: add, repeat: 40 }
      - { name: scale, kind: multiply, repeat: 48, after: [knee, slope] }
  - { name: gain, costs: { cpu: { time: 70, power: 6 } } }
  - { name: play, costs: { cpu: { time: 50, power: 6 } }, join: true }
edges:
  - { from: capture, to: bands, volume: 64 }
  - { from: capture, to: level, volume: 64 }
  - { from: bands, to: classify, volume: 16 }
  - { from: level, to: classify, volume: 4 }
  - { from: classify, to: compress, when: speech, volume: 64 }
  - { from: classify, to: gain, when: quiet }
  - { from: compress, to: play, volume: 64 }
  - { from: gain, to: play }
library:
  processorTypes:
    - {
        name: cpu,
        idlePower: 2,
        sleep: { stopTime: 20, restartTime: 40, stopEnergy: 40, restartEnergy: 120 },
      }
    - name: adder
      operations: { add: { time: 1, power: 1.5 } }
      idlePower: 0.4
      sleep: { restartTime: 5, restartEnergy: 8 }
    - name: multiplier
      operations: { multiply: { time: 2, power: 4 } }
      idlePower: 1.2
      sleep: { restartTime: 10, restartEnergy: 30 }
  processors:
    - { name: cpu, type: cpu }
    - { name: add0, type: adder }
    - { name: add1, type: adder }
    - { name: mul0, type: multiplier }
  linkTypes: [{ name: bus, kind: bus, bandwidth: 4, power: 1 }]
  links: [{ name: bus, type: bus }]
