# A packet is checked, then either decoded in one of two ways or rejected. The times are invented.
#   cosyra run schedule examples/graphs/branches.yaml --set platform=two-cpus-asic \
#     --use schedule=partial-critical-path
tasks:
  - { name: check, time: 4, processor: cpu0 }
  - { name: checksum, time: 9, processor: asic }
  - { name: count, time: 6, processor: cpu1 }
  - { name: classify, time: 5, processor: cpu0 }
  - { name: reject, time: 12, processor: cpu1 }
  - { name: audio, time: 8, processor: cpu1 }
  - { name: video, time: 14, processor: cpu0 }
  - { name: queue, time: 3, processor: cpu1, join: true }
  - { name: reply, time: 4, processor: cpu0, join: true }
  - { name: log, time: 2, processor: cpu0 }
edges:
  - { from: check, to: checksum, volume: 2 }
  - { from: check, to: classify, when: good }
  - { from: check, to: reject, when: bad, volume: 2 }
  - { from: classify, to: audio, when: audio, volume: 3 }
  - { from: classify, to: video, when: video }
  - { from: audio, to: queue }
  - { from: video, to: queue, volume: 3 }
  - { from: queue, to: reply, volume: 1 }
  - { from: reject, to: reply, volume: 1 }
  - { from: reply, to: log }
  - { from: checksum, to: log, volume: 1 }
  - { from: count, to: log, volume: 1 }
