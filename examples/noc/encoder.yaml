# A small video encoder with invented figures, for the platform beside it.
#   cosyra run noc-schedule examples/noc/encoder.yaml --set platform=examples/noc/encoder.platform.yaml
units: { time: us, volume: bits, energy: nJ }
graphs:
  - name: encoder
    deadline: 900
    tasks:
      - {
          name: capture,
          costs: { cpu: { time: 60, energy: 90 }, frugal: { time: 140, energy: 35 } },
        }
      - name: motion
        costs:
          {
            cpu: { time: 260, energy: 420 },
            dsp: { time: 150, energy: 210 },
            frugal: { time: 700, energy: 160 },
          }
      - name: intra
        costs:
          {
            cpu: { time: 120, energy: 190 },
            dsp: { time: 90, energy: 120 },
            frugal: { time: 300, energy: 70 },
          }
      - name: transform
        costs:
          {
            cpu: { time: 140, energy: 220 },
            dsp: { time: 60, energy: 85 },
            frugal: { time: 380, energy: 80 },
          }
      - name: rebuild
        costs:
          {
            cpu: { time: 130, energy: 200 },
            dsp: { time: 70, energy: 95 },
            frugal: { time: 330, energy: 75 },
          }
      - {
          name: entropy,
          costs: { cpu: { time: 110, energy: 170 }, frugal: { time: 260, energy: 60 } },
        }
    edges:
      - { from: capture, to: motion, volume: 24000 }
      - { from: capture, to: intra, volume: 24000 }
      - { from: motion, to: transform, volume: 16000 }
      - { from: intra, to: transform, volume: 8000 }
      - { from: transform, to: rebuild, volume: 12000 }
      - { from: transform, to: entropy, volume: 12000 }
