name: schedule-operations
description: Schedules a data-flow graph for the least latency on given units, or the fewest units within a latency.
params:
  units: { type: string, description: 'The most units of each kind, as in MUL=2,ALU=1.' }
  latency:
    type: integer
    minimum: 1
    description: The most cycles. With it, the goal is the least cost of units.
  library: { type: string, format: path, description: 'The kinds of unit, as a YAML file.' }
  seconds:
    type: number
    minimum: 0
    default: 10
    description: The most time that the solver may take.
steps:
  - pass: read
    with: { reader: dataflow-dot }
  - id: allocate
    pass: build-units
    with: { units: $units, latency: $latency, library: $library }
  - id: schedule
    pass: milp-operations
    with: { seconds: $seconds }
