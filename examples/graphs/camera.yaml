# One frame of a camera and one block of its audio, with invented times.
#   cosyra run schedule examples/graphs/camera.yaml --set platform=cpu-dsp
units: { time: us, volume: bytes }
graphs:
  - name: video
    deadline: 1200
    tasks:
      - { name: capture, time: 80, processor: cpu1 }
      - { name: demosaic-top, time: 400, costs: { dsp: 120 } }
      - { name: demosaic-bottom, time: 400, costs: { dsp: 120 } }
      - { name: statistics, time: 160 }
      - { name: exposure, time: 60, deadline: 600 }
      - { name: transform-top, time: 520, costs: { dsp: 150 } }
      - { name: transform-bottom, time: 520, costs: { dsp: 150 } }
      - { name: preview, time: 240 }
      - { name: entropy-code, time: 380 }
      - { name: store, time: 70, processor: cpu1 }
    edges:
      - { from: capture, to: demosaic-top, volume: 19200 }
      - { from: capture, to: demosaic-bottom, volume: 19200 }
      - { from: capture, to: statistics, volume: 4800 }
      - { from: statistics, to: exposure, volume: 400 }
      - { from: demosaic-top, to: transform-top, volume: 28800 }
      - { from: demosaic-bottom, to: transform-bottom, volume: 28800 }
      - { from: demosaic-top, to: preview, volume: 7200 }
      - { from: demosaic-bottom, to: preview, volume: 7200 }
      - { from: transform-top, to: entropy-code, volume: 14400 }
      - { from: transform-bottom, to: entropy-code, volume: 14400 }
      - { from: entropy-code, to: store, volume: 6000 }
  - name: audio
    release: 250
    deadline: 900
    tasks:
      - { name: sample, time: 30, processor: cpu1 }
      - { name: filter, costs: { dsp: 90 } }
      - { name: encode, time: 140 }
    edges:
      - { from: sample, to: filter, volume: 2000 }
      - { from: filter, to: encode, volume: 2000 }
