name: noc-pareto
description: Finds the trade-offs of time and energy by flit simulation, after Ascia, Catania and Palesi.
params:
  mesh: { type: string, description: 'Tiles along x and y, as 4x4.' }
  depth: { type: integer, minimum: 1, default: 4, description: Flits in each input queue. }
  flitBytes: { type: integer, minimum: 1, default: 4, description: Bytes in a flit. }
  packetFlits: { type: integer, minimum: 1, default: 8, description: The most flits in a packet. }
  ports: { type: string, default: serial, description: 'serial, or parallel.' }
  routingTime: { type: number, minimum: 0, default: 0.5, description: For a flit in a switch. }
  transmitTime:
    { type: number, exclusiveMinimum: 0, default: 0.5, description: For a flit on a link. }
  idlePower: { type: number, minimum: 0, default: 0.01, description: Of an idle switch. }
  routingPower: { type: number, minimum: 0, default: 1, description: Of a switch that routes. }
  transmitPower: { type: number, minimum: 0, default: 1, description: Of a switch that transmits. }
  process: { type: string, default: traces, description: 'traces, periodic, random or bursty.' }
  targets: { type: string, default: flows, description: 'flows, uniform or hot-spot.' }
  load: { type: number, exclusiveMinimum: 0, default: 0.05, description: Of a statistical process. }
  flits:
    { type: integer, minimum: 1, default: 2000, description: 'To send, unless there are traces.' }
steps:
  - pass: read
  - { pass: derive-traffic, if: not has(traffic) }
  - { id: network, pass: build-network, with: { mesh: $mesh } }
  - id: map
    pass: pareto-genetic-map
    with: &simulation
      depth: $depth
      flitBytes: $flitBytes
      packetFlits: $packetFlits
      ports: $ports
      routingTime: $routingTime
      transmitTime: $transmitTime
      idlePower: $idlePower
      routingPower: $routingPower
      transmitPower: $transmitPower
      process: $process
      targets: $targets
      load: $load
      flits: $flits
  - { id: simulate, pass: simulate-noc, with: *simulation }
