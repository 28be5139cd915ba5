kinds:
  - { name: MUL, operators: [mul], cycles: 3, pipelined: true, cost: 8 }
  - { name: ALU }
