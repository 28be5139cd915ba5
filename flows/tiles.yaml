name: tiles
description: Pipelines streams of blocks that need their neighbours, such as macroblocks.
params:
  frame:
    type: string
    description: Schedules whole frames of this many blocks, such as 22x18, in place of one endless strip.
steps:
  - pass: read
  - { id: library, pass: build-library }
  - { id: pipeline, pass: tile-piecing, with: { frame: $frame } }
  - { id: throughput, pass: check-period }
  - { id: deadlines, pass: check-deadlines }
