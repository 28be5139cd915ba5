# A document scanner's image path, with feedback from the encoder to the exposure control.
name: scanner
units: { time: us, volume: words, energy: uJ }
period: 400
pipelined: true
tasks:
  - { name: expose, costs: { risc: { time: 60, energy: 30 } } }
  - { name: denoise, costs: { risc: { time: 380, energy: 240 }, dsp: { time: 150, energy: 110 } } }
  - { name: deskew, costs: { risc: { time: 300, energy: 200 }, dsp: { time: 140, energy: 100 } } }
  - { name: segment, costs: { risc: { time: 120, energy: 70 }, dsp: { time: 110, energy: 80 } } }
  - name: transform
    costs:
      {
        risc: { time: 420, energy: 260 },
        dsp: { time: 160, energy: 120 },
        dct: { time: 70, energy: 25 },
      }
  - { name: encode, costs: { risc: { time: 110, energy: 60 } } }
edges:
  - { from: expose, to: denoise, volume: 320 }
  - { from: denoise, to: deskew, volume: 320 }
  - { from: deskew, to: segment, volume: 160 }
  - { from: deskew, to: transform, volume: 320 }
  - { from: segment, to: encode, volume: 16 }
  - { from: transform, to: encode, volume: 240 }
  - { from: encode, to: expose, volume: 8, distance: 3 }
library:
  processorTypes:
    - name: risc
      area: 400
      limit: 3
      levels:
        [{ name: 1.2V, voltage: 1.2 }, { name: 1.0V, voltage: 1 }, { name: 0.8V, voltage: 0.8 }]
    - name: dsp
      area: 550
      limit: 2
      levels: [{ name: 1.2V, voltage: 1.2 }, { name: 0.9V, voltage: 0.9 }]
    - { name: dct, area: 220, limit: 1 }
  linkTypes:
    - { name: system-bus, kind: bus, bandwidth: 8, area: 120, limit: 1 }
    - { name: local-bus, kind: ideal, instant: true, ports: 2, area: 40, limit: 2 }
  links: [{ name: system, type: system-bus }]
