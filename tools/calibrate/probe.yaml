description: Places and routes one probe. The clock is out of the way, since the period is what is measured.
steps:
  - pass: read
  - pass: synthesize
    with: { target: ice40, clock: 100 }
