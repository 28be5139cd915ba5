description: The choice among three topologies against each alone and against Levman's hypercubes, on random streams of 50 to 400 tasks.
flow:
  name: generate-and-distribute
  params:
    tasks: { type: integer, default: 50, description: The size of each graph. }
  steps:
    - { pass: generate-distributed, with: { tasks: $tasks, load: 8 } }
    - { pass: build-library }
    - { id: pipeline, pass: distributed-memory }
    - { pass: check-period }
vary:
  tasks: [50, 100, 200, 400]
  method:
    chosen: {}
    hypercube: { set: { pipeline.topologies: [hypercube] } }
    hypercube-synthesis: { use: { pipeline: hypercube-synthesis } }
    mesh: { set: { pipeline.topologies: [mesh] } }
    tree: { set: { pipeline.topologies: [tree] } }
seeds: 2
metric: area
baseline: chosen
pareto: [overhead, runSeconds]
