# A recipe as release 1 takes it, with every kind of step. It must load in every later release.
name: stored
description: Schedules a graph, and writes it out if asked.
seed: 7
params:
  processors: { type: integer, minimum: 1, default: 3, description: How many processors. }
  format: { type: string, enum: [none, dot, yaml], default: dot }
services:
  routing: xy
steps:
  - flow: convert
    id: copy
    with: { format: yaml }
  - id: platform
    pass: build-platform
    with: { processors: $processors }
    if: not has(platform)
  - repeat:
      - { id: schedule, pass: heft }
    limit: 2
  - { id: draw, pass: write-graph, with: { format: dot, name: drawn }, if: $format == dot }
