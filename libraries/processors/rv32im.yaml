# An assumed in-order RV32IM core of five stages, with tightly coupled memory. Times are in its cycles.
kind: load-store
registers: 26
instructions:
  {
    load: 1,
    store: 1,
    move: 1,
    exchange: 3,
    alu: 1,
    multiply: 2,
    divide: 34,
    compare: 1,
    jump: 2,
    branchTaken: 2,
    branchNotTaken: 0,
    call: 2,
    return: 2,
    setInterrupts: 1,
    clearInterrupts: 1,
    halt: 1,
  }
addressing: { direct: 0, indexed: 1 }
memoryAccess: 1
interruptResponse: 24
switches: { subroutines: 16, coroutines: 8, cases: 12 }
instructionBytes: 4
# A look-up table spends what the core does for its size, taken as 2,400 tables.
energy: { active: 12, asleep: 0.3, perTable: 0.005 }
levels:
  - { name: full, voltage: 1.2, frequency: 1 }
  - { name: fast, voltage: 1.05, frequency: 0.8 }
  - { name: half, voltage: 0.85, frequency: 0.5 }
  - { name: slow, voltage: 0.7, frequency: 0.25 }
levelSwitch: 20
