# Three processors of three types, fully connected by ideal links.
processorTypes: [{ name: A }, { name: B }, { name: C }]
processors:
  - { name: P1, type: A }
  - { name: P2, type: B }
  - { name: P3, type: C }
