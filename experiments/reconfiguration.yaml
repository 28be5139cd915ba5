description: CRUSADE with and without run-time reconfiguration, and with and without fault tolerance.
flow:
  name: generate-and-reconfigure
  params:
    tasks: { type: integer, minimum: 1, default: 1000, description: The size of each system. }
    faults: { type: boolean, default: false, description: Asks for fault tolerance. }
  steps:
    - { id: generate, pass: generate-system, with: { tasks: $tasks, faults: $faults } }
    - { pass: build-library }
    - { id: allocate, pass: crusade, with: { faultTolerant: $faults } }
    - { pass: check-deadlines }
vary:
  faults: [false, true]
  method:
    one-mode: { set: { allocate.reconfigure: false } }
    merged: {}
    stated: { set: { generate.compatibility: true } }
seeds: 3
metric: cost
baseline: one-mode
pareto: [cost, runSeconds]
