name: ascis
description: Checks an ASCIS file, runs it on tokens, and writes it again with all that it held.
params:
  top: { type: string, description: The graph to check and to run. }
  tokens:
    { type: string, format: path, description: A table of values for the inputs and terminals. }
  balance:
    { type: boolean, default: false, description: Reduces the height of trees of one operator. }
  loosen:
    {
      type: boolean,
      default: false,
      description: Drops the order between accesses that cannot collide.,
    }
steps:
  - { pass: read, with: { top: $top } }
  - { id: simulate, pass: simulate-tokens, if: $tokens, with: { tokens: $tokens, top: $top } }
  - { id: write, pass: emit-ascis, with: { balance: $balance, loosen: $loosen } }
