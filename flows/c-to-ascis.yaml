name: c-to-ascis
description: Runs c-to-verilog, and writes its functions, schedule and binding as ASCIS graphs.
steps:
  - flow: c-to-verilog
  - { id: write, pass: emit-ascis, with: { loosen: true } }
