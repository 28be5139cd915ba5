description: Tile piecing against its greedy, annealing and exhaustive baselines, on one to three random streams.
flow:
  name: generate-and-piece
  params:
    graphs: { type: integer, default: 1, description: How many streams. }
  steps:
    - { pass: generate-blocks, with: { graphs: $graphs } }
    - { pass: build-library }
    - { id: pipeline, pass: tile-piecing }
vary:
  graphs: [1, 2, 3]
  pipeline: [tile-piecing, greedy-tiles, anneal-tiles, exhaustive-tiles]
seeds: 4
metric: steadyUtilisation
maximise: steadyUtilisation
pareto: [repeatStages, runSeconds]
