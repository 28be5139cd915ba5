# A document scanner on one chip. Two strips of a page are corrected, transformed and packed; the
# transforms can run on the units inside the ASIC. Wires are in kilohms, picofarads and nanoseconds.
units: { time: ns, volume: bytes }
deadline: 9000
tasks:
  - { name: scan, costs: { sensor: 400 } }
  - { name: calibration, costs: { memory: 100 } }
  - { name: correct-a, time: 1500 }
  - { name: correct-b, time: 1500 }
  - name: transform-a
    time: 4200
    operations: &transform
      - { name: rows, kind: multiply, repeat: 64 }
      - { name: columns, kind: multiply, repeat: 64 }
      - { name: sums, kind: add, repeat: 128, after: [rows, columns] }
  - { name: transform-b, time: 4200, operations: *transform }
  - { name: pack-a, time: 1100 }
  - { name: pack-b, time: 1100 }
  - { name: preview, costs: { display: 900 } }
  - { name: store, costs: { memory: 300 } }
  - { name: send, costs: { usb: 500 } }
edges:
  - { from: scan, to: correct-a, volume: 512 }
  - { from: scan, to: correct-b, volume: 512 }
  - { from: calibration, to: correct-a, volume: 128 }
  - { from: calibration, to: correct-b, volume: 128 }
  - { from: correct-a, to: transform-a, volume: 512 }
  - { from: correct-b, to: transform-b, volume: 512 }
  - { from: correct-a, to: preview, volume: 96 }
  - { from: transform-a, to: pack-a, volume: 384 }
  - { from: transform-b, to: pack-b, volume: 384 }
  - { from: pack-a, to: store, volume: 160 }
  - { from: pack-b, to: store, volume: 160 }
  - { from: store, to: send, volume: 320 }
library:
  wiring:
    {
      width: 4,
      cycle: 3,
      resistance: 0.04,
      capacitance: 0.15,
      driver: 0.1,
      load: 0.05,
      syncTime: 6,
    }
  processorTypes:
    - { name: risc, width: 3, height: 3 }
    - { name: asic, kind: hardware, width: 2, height: 3 }
    - { name: memory, kind: hardware, width: 3, height: 2 }
    - { name: sensor, kind: hardware, width: 1.5, height: 3 }
    - { name: display, kind: hardware, width: 2, height: 1.5 }
    - { name: usb, kind: hardware, width: 2, height: 1.5 }
    - { name: adder, operations: { add: 3 } }
    - { name: multiplier, operations: { multiply: 6 } }
  processors:
    - { name: asic, type: asic }
    - { name: risc0, type: risc }
    - { name: risc1, type: risc }
    - { name: memory, type: memory }
    - { name: sensor, type: sensor }
    - { name: display, type: display }
    - { name: usb, type: usb }
    - { name: add0, type: adder }
    - { name: mul0, type: multiplier }
    - { name: mul1, type: multiplier }
