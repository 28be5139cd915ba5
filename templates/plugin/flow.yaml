name: __NAME__-flow
description: Schedules a task graph and counts its long tasks.
plugins: [.]
params:
  threshold: { type: number, default: 10, description: The longest time of a short task. }
steps:
  - flow: schedule
  - pass: __NAME__
    with: { threshold: $threshold }
