name: noc-schedule
description: Schedules tasks and messages on a network-on-chip, for least energy within the deadlines.
params:
  mesh:
    type: string
    description: Tiles along x, y and z, as 4x4; by default the squarest that holds the processors.
  network:
    { type: string, format: path, description: 'A network as a YAML file, in place of mesh.' }
  platform:
    type: string
    description: A platform, as a YAML file or the name of one in libraries/platforms.
  bandwidth: { type: number, description: The volume that a channel carries in a unit of time. }
  energyUnit:
    {
      type: string,
      description: "The unit of the tasks' energies, such as nJ, if the input states none.",
    }
  routing: { type: string, default: xy, description: 'xy, xyz or yx.' }
  energy: { type: string, default: router-and-link, description: The model of a bit's energy. }
  seconds: { type: number, minimum: 0, default: 1, description: The most time to search. }
services:
  routing: $routing
  bit-energy: $energy
steps:
  - pass: read
  - id: network
    pass: build-network
    if: $mesh or $network
    with: { mesh: $mesh, network: $network }
  - id: platform
    pass: build-noc-platform
    with: { platform: $platform, bandwidth: $bandwidth, energyUnit: $energyUnit }
  - id: schedule
    pass: energy-search
    with: { seconds: $seconds }
  - { id: dvs, pass: dvs }
  - { id: energy, pass: measure-energy }
  - { id: deadlines, pass: check-deadlines }
