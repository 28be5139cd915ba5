description: Annealed order, joint partitioning and shared functional units against list scheduling.
flow:
  name: generate-and-partition
  params:
    shape: { type: string, default: layered, description: The family of graphs. }
    taskLevel:
      { type: boolean, default: false, description: Lets no two tasks share functional units. }
  steps:
    - { pass: generate-graph, with: { shape: $shape, tasks: 17, meanTime: 200, ccr: 0.1 } }
    - { pass: generate-chip, with: { processors: 3, adders: 3, multipliers: 3 } }
    - { pass: abstract-hardware, if: $taskLevel }
    - { id: schedule, pass: anneal-latency }
vary:
  shape: [layered, fork-join]
  method:
    list: { set: { schedule.moves: 0 } }
    order: { set: { schedule.partitioning: 0, schedule.binding: 0 } }
    joint: {}
    joint-often: { set: { schedule.partitioning: 0.4 } }
    unshared: { set: { taskLevel: true } }
seeds: 5
metric: makespan
baseline: list
pareto: [makespan, runSeconds]
