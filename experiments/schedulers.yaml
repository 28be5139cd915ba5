description: Compares the task schedulers on random layered graphs, at three costs of communication.
flow:
  name: generate-and-schedule
  params:
    tasks: { type: integer, minimum: 1, default: 50, description: The size of each graph. }
    ccr: { type: number, minimum: 0, default: 1, description: Communication over computation. }
    processors: { type: integer, minimum: 1, default: 4, description: How many processors. }
    seconds: { type: number, minimum: 0, default: 0.1, description: The time for each search. }
  steps:
    - pass: generate-graph
      with: { tasks: $tasks, ccr: $ccr }
    - pass: build-platform
      with: { processors: $processors }
    - id: schedule
      pass: anytime-search
      with: { seconds: $seconds }
vary:
  ccr: [0.1, 1, 10]
  schedule: [heft, cpop, critical-path, partial-critical-path, anytime-search]
seeds: 10
metric: makespan
baseline: heft
