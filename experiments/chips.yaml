description: The partitioner, the scheduler and the mapper of the flow system, each swapped in turn on three programs.
flow: system
inputs:
  - ../examples/system/jpeg-encoder.c
  - ../examples/system/filter-bank.c
  - ../examples/system/packet-pipeline.c
set: { mesh: 3x2, area: 5000, split: 1, allocate.spread: false }
vary:
  method:
    default: {}
    annealed-partition: { use: { partition: anneal-partition } }
    greedy-partition: { use: { partition: greedy-partition } }
    searched-pipeline: { use: { pipeline: allocate-pipeline } }
    spiral-map: { use: { map: spiral-map } }
metric: simulatedPeriod
baseline: default
pareto: [energy, commCost]
