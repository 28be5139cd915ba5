# A half-duplex radio. It listens in one half of each frame and sends in the other, so one FPGA can
# be reloaded for each, while the clock recovery stays loaded and the control runs on a processor.
units: { time: us, volume: bytes }
limits: { bootTime: 50000 }
graphs:
  - name: clock
    period: 2500
    downtime: 4
    tasks:
      - { name: recover, costs: { fpga: 2200 }, needs: { logic: 150, pins: 6 } }
  - name: receive
    period: 10000
    release: 1000
    deadline: 5000
    compatible: [send]
    downtime: 4
    tasks:
      - { name: filter, costs: { fpga: 900 }, needs: { logic: 220, pins: 20 } }
      - name: decode
        costs: { fpga: 1400 }
        needs: { logic: 280, pins: 8 }
        transparent: true
        assertions: [{ name: checksum, coverage: 0.99, time: 120, volume: 64 }]
      - { name: deliver, time: 500, needs: { memory: 40 } }
    edges:
      - { from: filter, to: decode, volume: 512 }
      - { from: decode, to: deliver, volume: 256 }
  - name: send
    period: 10000
    release: 6000
    deadline: 10000
    tasks:
      - { name: frame, time: 400, needs: { memory: 30 } }
      - { name: encode, costs: { fpga: 1000 }, needs: { logic: 200, pins: 8 } }
      - { name: shape, costs: { fpga: 1300 }, needs: { logic: 300, pins: 20 } }
    edges:
      - { from: frame, to: encode, volume: 256 }
      - { from: encode, to: shape, volume: 512 }
  - name: control
    period: 20000
    downtime: 12
    tasks:
      - { name: supervise, time: 9000, needs: { memory: 120 } }
library:
  processorTypes:
    - { name: cpu, price: 40, capacity: { memory: 256 }, preemptionTime: 20, failureRate: 2500 }
    - name: fpga
      kind: hardware
      price: 120
      capacity: { logic: 1000, pins: 80 }
      configuration: { bits: 80000, partial: true }
      failureRate: 1800
  linkTypes:
    - {
        name: bus,
        kind: bus,
        price: 4,
        portPrice: 1,
        ports: 6,
        bandwidth: 4,
        packetSize: 32,
        accessTimes: [2, 3, 5],
      }
  interfaceTypes:
    - { name: serial, clock: 10, devices: 8, price: 2, bitPrice: 0.00001 }
    - { name: parallel, width: 8, clock: 10, slave: true, devices: 4, price: 6, bitPrice: 0.00001 }
