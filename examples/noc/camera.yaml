# The cores of a camera that encodes video. Volumes are in MB/s.
name: camera
cores:
  - { name: sensor, tile: [0, 0] }
  - demosaic
  - denoise
  - scaler
  - { name: motion, voltage: 1.2 }
  - { name: transform, voltage: 1.2 }
  - entropy
  - deblock
  - frames
  - display
  - storage
  - cpu
flows:
  - { from: sensor, to: demosaic, volume: 250 }
  - { from: demosaic, to: denoise, volume: 370 }
  - { from: denoise, to: frames, volume: 190 }
  - { from: denoise, to: scaler, volume: 190 }
  - { from: scaler, to: display, volume: 45 }
  - { from: frames, to: motion, volume: 560 }
  - { from: motion, to: transform, volume: 190 }
  - { from: transform, to: entropy, volume: 95 }
  - { from: transform, to: deblock, volume: 190 }
  - { from: deblock, to: frames, volume: 190 }
  - { from: motion, to: entropy, volume: 12 }
  - { from: entropy, to: storage, volume: 6 }
  - { from: entropy, to: cpu, volume: 1 }
  - { from: cpu, to: transform, volume: 1 }
  - { from: cpu, to: sensor, volume: 0.5 }
  - { from: denoise, to: cpu, volume: 8 }
