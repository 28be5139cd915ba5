name: tiles
description: Pipelines streams of blocks that need their neighbours, such as macroblocks.
steps:
  - pass: read
  - { id: library, pass: build-library }
  - { id: pipeline, pass: tile-piecing }
  - { id: throughput, pass: check-period }
  - { id: deadlines, pass: check-deadlines }
