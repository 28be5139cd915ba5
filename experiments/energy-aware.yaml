description: Energy-aware scheduling against earliest deadline first, with loose and tight deadlines.
flow:
  name: generate-and-save-energy
  params:
    tasks: { type: integer, minimum: 1, default: 500, description: The size of each graph. }
    mesh: { type: string, default: 4x4, description: Tiles along x and y. }
    slack: { type: number, default: 2, description: The deadlines over the ends that HEFT reaches. }
  steps:
    - { pass: generate-graph, with: { tasks: $tasks } }
    - { pass: generate-costs }
    - { pass: build-network, with: { mesh: $mesh } }
    - { pass: build-noc-platform, with: { bandwidth: 8 } }
    - { pass: set-deadlines, with: { factor: $slack } }
    - { id: schedule, pass: energy-search }
    - { pass: measure-energy }
vary:
  slack: [2, 1.2]
  method:
    EDF: { use: { schedule: earliest-deadline-first } }
    EAS-base: { use: { schedule: energy-aware }, set: { schedule.repairs: [] } }
    EAS: { use: { schedule: energy-aware }, set: { schedule.iterations: 1000 } }
    search: { set: { schedule.iterations: 1000 } }
seeds: 10
metric: energy
baseline: EDF
pareto: [deadlineMisses, runSeconds]
