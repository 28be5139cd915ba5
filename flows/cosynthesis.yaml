name: cosynthesis
description: Chooses processors and links from a priced library, and schedules task graphs on them.
params:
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
  - { id: library, pass: build-library }
  - id: allocate
    pass: allocate-processors
    with: { seconds: $seconds, prefer: $prefer, alpha: $alpha }
  - { id: schedule, pass: refine-schedule, with: { prefer: $prefer } }
  - { id: dvs, pass: dvs, with: { idle: true, prefer: $prefer } }
  - { id: choose, pass: choose-design, with: { prefer: $prefer, alpha: $alpha } }
  - { id: energy, pass: measure-energy, with: { idle: true } }
  - { id: deadlines, pass: check-deadlines }
