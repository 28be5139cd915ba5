description: Co-synthesis down to functional units against co-synthesis of whole tasks, at three limits on latency.
flow:
  name: generate-and-save-power
  params:
    limit: { type: number, default: 0.5, description: The deadline over the time on one processor. }
    taskLevel:
      { type: boolean, default: false, description: Treats the units as one abstract ASIC. }
  steps:
    - { pass: generate-graph, with: { tasks: 16, meanTime: 200, ccr: 0.05 } }
    - { pass: generate-chip, with: { limit: $limit } }
    - { pass: abstract-hardware, if: $taskLevel }
    - { id: schedule, pass: anneal-power }
    - { pass: measure-power }
    - { pass: check-deadlines }
vary:
  limit: [0.6, 1, 4]
  method:
    task-level: { set: { taskLevel: true } }
    integrated: {}
seeds: 5
metric: power
baseline: task-level
pareto: [power, makespan]
