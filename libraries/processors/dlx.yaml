# DLX as Gupta and De Micheli cost it: an addition takes 1 cycle, a product 5, an access 3, a return 3,
# and a switch 19 between coroutines and 35 between cases. The other figures are assumed.
kind: load-store
registers: 24
instructions:
  {
    load: 0,
    store: 0,
    move: 1,
    exchange: 3,
    alu: 1,
    multiply: 5,
    divide: 20,
    compare: 1,
    jump: 2,
    branchTaken: 2,
    branchNotTaken: 1,
    call: 3,
    return: 3,
    setInterrupts: 2,
    clearInterrupts: 2,
    halt: 1,
  }
addressing: { direct: 1, indexed: 2 }
memoryAccess: 2
interruptResponse: 10
switches: { subroutines: 45, coroutines: 19, cases: 35 }
instructionBytes: 4
energy: { active: 20, asleep: 0.5, perTable: 0.005 }
levels:
  - { name: full, voltage: 1.2, frequency: 1 }
  - { name: fast, voltage: 1.05, frequency: 0.8 }
  - { name: half, voltage: 0.85, frequency: 0.5 }
levelSwitch: 20
