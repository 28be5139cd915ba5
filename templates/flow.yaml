# yaml-language-server: $schema=__SCHEMA__
#
#   cosyra check __NAME__.yaml
#   cosyra run __NAME__.yaml GRAPH --set processors=2
#
# `cosyra list passes` and `cosyra explain NAME` tell what a step can name.
name: __NAME__
description: Schedules a task graph.
plugins: [] # packages, or paths from this file
params:
  processors: { type: integer, minimum: 1, default: 4, description: How many processors. }
steps:
  - pass: read
  - id: platform
    pass: build-platform
    with: { processors: $processors }
  - id: schedule
    pass: heft
  - pass: check-deadlines
