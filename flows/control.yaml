name: control
description: Holds every legal control schedule of a process in automata, and builds a small controller from them.
params:
  top: { type: string, description: The process whose controller is wanted. }
  synthesize:
    type: boolean
    default: false
    description: Runs Yosys on the controller, and reports its cells.
services:
  delay-model: xc7
steps:
  - { pass: read, with: { top: $top } }
  - { id: build, pass: build-automata }
  - { id: traverse, pass: traverse-automata }
  - { id: check-given, pass: check-containment }
  - { id: controller, pass: synthesize-controller }
  - { id: verify, pass: check-containment }
  - pass: emit-monitors
  - { pass: synthesize, if: $synthesize }
