# Four identical processors on one bus, which carries a unit of volume in a unit of time.
processorTypes: [{ name: processor }]
linkTypes: [{ name: bus, kind: bus }]
processors:
  - { name: P0, type: processor }
  - { name: P1, type: processor }
  - { name: P2, type: processor }
  - { name: P3, type: processor }
links: [{ name: bus, type: bus }]
