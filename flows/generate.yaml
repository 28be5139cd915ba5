name: generate
description: Writes a random task graph, which depends only on the settings and the seed.
params:
  shape:
    type: string
    enum: [layered, series-parallel, fork-join, conditional, multi-rate, uniform]
    default: layered
    description: The family of graphs.
  tasks:
    type: integer
    minimum: 1
    default: 30
    description: How many tasks in all.
  ccr:
    type: number
    minimum: 0
    default: 1
    description: The mean volume of an edge over the mean time of a task.
  library:
    type: boolean
    default: false
    description: Also writes a priced library, with costs and periods, for co-synthesis.
  format:
    type: string
    enum: [yaml, dot, tgff]
    default: yaml
    description: The format of the file `graph`, and its extension.
steps:
  - id: generate
    pass: generate-graph
    with: { shape: $shape, tasks: $tasks, ccr: $ccr }
  - id: costs
    pass: generate-library
    if: $library
  - id: write
    pass: write-graph
    with: { format: $format }
