name: fpga
description: Takes any design to the configuration of an iCE40, through Yosys and nextpnr.
params:
  top: { type: string, description: 'The function, process or block that becomes the chip.' }
  clock: { type: number, exclusiveMinimum: 0, default: 20, description: The period in ns. }
  device: { type: string, enum: [hx1k, hx8k, lp8k, up5k], default: hx8k, description: The iCE40. }
  package: { type: string, description: "The device's package, such as tq144." }
  pins:
    type: string
    format: path
    description: Signals for pins, in the form of the TOP.pcf that every run writes.
steps:
  - { flow: any-to-hardware, with: { target: ice40 } }
  - id: bitstream
    pass: make-bitstream
    with: { clock: $clock, device: $device, package: $package, pins: $pins }
