name: optimize-c
description: Optimises a C program in the ways that serve software and hardware alike.
params:
  growth:
    {
      type: integer,
      minimum: 0,
      default: 0,
      description: The most operations that further copies of a function may add.,
    }
steps:
  - pass: read
  - { pass: inline, with: { growth: $growth, pipelined: 0 } }
  - pass: split-memories
  - repeat:
      - pass: promote-memories
      - pass: forward-memory
  - pass: hoist-invariants
  - pass: propagate-ranges
