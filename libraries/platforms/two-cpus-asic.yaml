# Two processors and a block of hardware on one bus, in abstract units.
processorTypes:
  - { name: cpu }
  - { name: logic, kind: hardware }
linkTypes:
  - { name: shared, kind: bus, broadcastTime: 1 }
processors:
  - { name: cpu0, type: cpu }
  - { name: cpu1, type: cpu }
  - { name: asic, type: logic }
links:
  - { name: bus, type: shared }
