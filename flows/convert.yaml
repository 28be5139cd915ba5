name: convert
description: Writes task graphs in another format.
params:
  format:
    type: string
    enum: [yaml, dot, tgff]
    default: yaml
    description: The format of the file `graph`, and its extension.
steps:
  - pass: read
  - id: write
    pass: write-graph
    with: { format: $format }
