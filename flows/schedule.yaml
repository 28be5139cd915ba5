name: schedule
description: Maps a task graph to processors and schedules it, with a checked result.
params:
  processors:
    type: integer
    minimum: 1
    description: How many identical, fully connected processors; 4 if no platform is given.
  platform:
    type: string
    description: A platform, as a YAML file or the name of one in libraries/platforms.
  seconds:
    type: number
    minimum: 0
    default: 1
    description: The most time that a scheduler may spend searching.
steps:
  - pass: read
  - id: platform
    pass: build-platform
    with: { processors: $processors, platform: $platform }
  - id: schedule
    pass: anytime-search
    with: { seconds: $seconds }
  - id: deadlines
    pass: check-deadlines
