name: layout
description: Takes any design to a chip with pads, placed and routed by qflow in the OSU 0.35 um cells.
params:
  top: { type: string, description: 'The function, process or block that becomes the chip.' }
  clock: { type: number, exclusiveMinimum: 0, default: 20, description: The period in ns. }
  frame:
    type: string
    enum: [fit, tiny]
    default: fit
    description: The smallest pad frame that will do, or 40 pads within 2.2 by 2.4 mm.
  pads:
    type: string
    format: path
    description: Signals for pads, in the form of the pads.csv that every run writes.
steps:
  - { flow: any-to-hardware, with: { target: osu035 } }
  - { id: pads, pass: emit-pads, with: { frame: $frame, pads: $pads } }
  - { id: layout, pass: lay-out, with: { frame: $frame, pads: $pads, clock: $clock } }
