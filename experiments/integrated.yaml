description: The integrated program against its three baselines, on streams of 8 tasks and 12 edges.
flow:
  name: generate-and-synthesise
  params:
    alpha: { type: number, default: 5, description: The weight of area out of 100. }
  steps:
    - pass: generate-graph
      with: { shape: uniform, tasks: 8, edges: 11, feedback: 1, meanTime: 100, ccr: 0.3 }
    - { pass: generate-library, with: { stock: 2, load: 1.6, pipelined: true } }
    - { pass: build-library }
    - { id: pipeline, pass: integrated-milp, with: { alpha: $alpha, seconds: 60 } }
    - { pass: measure-energy }
    - { pass: check-period }
vary:
  alpha: [5, 20, 90]
  method:
    full: {}
    no-dvs: { set: { pipeline.voltages: false } }
    no-pipe: { set: { pipeline.stages: 1 } }
    no-local: { set: { pipeline.localBuses: 0 } }
seeds: 5
metric: objective
baseline: full
pareto: [area, energy]
