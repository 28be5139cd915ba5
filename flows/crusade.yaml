name: crusade
description: Co-synthesis with FPGAs that are reloaded at run time, and with fault tolerance if asked.
params:
  reconfigure: { type: boolean, default: true, description: Lets a device have several modes. }
  faultTolerant: { type: boolean, default: false, description: Adds the tasks that detect faults. }
steps:
  - pass: read
  - { id: library, pass: build-library }
  - id: allocate
    pass: crusade
    with: { reconfigure: $reconfigure, faultTolerant: $faultTolerant }
  - { id: dvs, pass: dvs, with: { idle: true } }
  - { id: energy, pass: measure-energy, with: { idle: true } }
  - { id: deadlines, pass: check-deadlines }
