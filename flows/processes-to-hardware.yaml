name: processes-to-hardware
description: Builds the hardware of processes, without checking it. Other flows include it.
params:
  clock: { type: number, exclusiveMinimum: 0, default: 10, description: The period in ns. }
  dontCares:
    type: boolean
    default: true
    description: Shrinks the controllers by what can never happen.
  environment:
    type: string
    format: path
    description: Rules that the inputs are promised to keep, which make more don't-cares.
steps:
  - pass: read
  - { id: lower, pass: lower-processes }
  - { id: assume, pass: assume-environment, with: { environment: $environment } }
  - { id: control, pass: use-dont-cares, if: $dontCares }

  # From here on, the passes are those of C.
  - pass: lower-arithmetic
  - id: fit-clock
    repeat:
      - pass: simplify
      - { pass: split-slow-operations, with: { clock: $clock } }
  - { id: schedule, pass: sdc-schedule, with: { clock: $clock } }
  - pass: bind-units
  - pass: bind-registers
  - { id: build, pass: build-processes }
