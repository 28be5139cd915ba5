name: stream
description: Pipelines a streaming graph on the least hardware that keeps its period.
params:
  period:
    type: number
    exclusiveMinimum: 0
    description: The longest time between iterations; by default the input's, or the shortest that is found.
  platform:
    type: string
    description: A library to choose from or a whole platform, as a YAML file or the name of one in libraries/platforms.
  seconds: { type: number, minimum: 0, default: 2, description: The most time to search. }
  prefer:
    type: string
    enum: [cost, area, energy, latency, period]
    description: Reports the design of the Pareto set with the least of this, in place of the cheapest.
  alpha:
    type: number
    minimum: 0
    maximum: 100
    description: Reports the design with the least alpha * area + (100 - alpha) * energy.
steps:
  - pass: read
  - { id: library, pass: build-library, with: { platform: $platform } }
  - { id: stream, pass: prepare-stream, with: { period: $period } }
  - id: pipeline
    pass: allocate-pipeline
    with: { seconds: $seconds, prefer: $prefer, alpha: $alpha }
  - { id: dvs, pass: dvs, with: { idle: true, prefer: $prefer } }
  - { id: choose, pass: choose-design, with: { prefer: $prefer, alpha: $alpha, stream: true } }
  - { id: energy, pass: measure-energy, with: { idle: true } }
  - { id: buffers, pass: size-buffers }
  - { id: throughput, pass: check-period }
  - { id: deadlines, pass: check-deadlines }
