description: The MPEG encoder under the twelve periods of Ahmed's Table 4.3, by his method, Levman's and the default.
flow: distributed
inputs:
  - { name: 6.5M, files: [../examples/cosynthesis/mpeg-encoder.yaml], set: { period: 6500000 } }
  - { name: 7.5M, files: [../examples/cosynthesis/mpeg-encoder.yaml], set: { period: 7500000 } }
  - { name: 8.5M, files: [../examples/cosynthesis/mpeg-encoder.yaml], set: { period: 8500000 } }
  - { name: 9.5M, files: [../examples/cosynthesis/mpeg-encoder.yaml], set: { period: 9500000 } }
  - { name: 25M, files: [../examples/cosynthesis/mpeg-encoder.yaml], set: { period: 25000000 } }
  - { name: 40.1M, files: [../examples/cosynthesis/mpeg-encoder.yaml], set: { period: 40100000 } }
  - { name: 45M, files: [../examples/cosynthesis/mpeg-encoder.yaml], set: { period: 45000000 } }
  - { name: 55M, files: [../examples/cosynthesis/mpeg-encoder.yaml], set: { period: 55000000 } }
  - { name: 61M, files: [../examples/cosynthesis/mpeg-encoder.yaml], set: { period: 61000000 } }
  - { name: 63M, files: [../examples/cosynthesis/mpeg-encoder.yaml], set: { period: 63000000 } }
  - { name: 95M, files: [../examples/cosynthesis/mpeg-encoder.yaml], set: { period: 95000000 } }
  - { name: 172M, files: [../examples/cosynthesis/mpeg-encoder.yaml], set: { period: 172000000 } }
vary:
  method:
    as-printed: { set: { pipeline.opens: when-late } }
    distributed-memory: {}
    hypercube-synthesis: { use: { pipeline: hypercube-synthesis } }
    default: { use: { pipeline: allocate-pipeline } }
metric: area
baseline: distributed-memory
pareto: [period]
