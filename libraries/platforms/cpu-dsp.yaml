# An illustrative system on chip: a fast and a slow processor and two signal processors on one bus.
units: { time: us, volume: bytes }
processorTypes:
  - { name: big, speed: 2 }
  - { name: little }
  - { name: dsp, speed: 0.5 }
linkTypes:
  - { name: bus32, kind: bus, bandwidth: 400, latency: 2 }
processors:
  - { name: cpu0, type: big }
  - { name: cpu1, type: little }
  - { name: dsp0, type: dsp }
  - { name: dsp1, type: dsp }
links:
  - { name: system-bus, type: bus32 }
