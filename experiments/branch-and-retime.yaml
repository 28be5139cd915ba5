description: Ahmed's method against Chatha and Vemuri's branch and bound, on streams that one processor and cores can keep.
flow:
  name: generate-and-partition
  params:
    tasks: { type: integer, default: 30, description: The size of each graph. }
  steps:
    - { pass: generate-distributed, with: { tasks: $tasks, load: 2.5, coreShare: 0.6 } }
    - { pass: build-library }
    - { id: pipeline, pass: distributed-memory }
    - { pass: check-period }
vary:
  tasks: [10, 20, 30, 50]
  pipeline: [distributed-memory, branch-and-retime]
seeds: 3
metric: area
baseline: distributed-memory
pareto: [stages, runSeconds]
