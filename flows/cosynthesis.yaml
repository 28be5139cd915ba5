name: cosynthesis
description: Chooses processors and links from a priced library, and schedules task graphs on them.
params:
  seconds: { type: number, minimum: 0, default: 2, description: The most time to search. }
steps:
  - pass: read
  - { id: library, pass: build-library }
  - id: allocate
    pass: allocate-processors
    with: { seconds: $seconds }
  - { id: schedule, pass: refine-schedule }
  - { id: dvs, pass: dvs, with: { idle: true } }
  - { id: energy, pass: measure-energy, with: { idle: true } }
  - { id: deadlines, pass: check-deadlines }
