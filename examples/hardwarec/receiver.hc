/* Hunts for a marker in a serial stream, checks an address, and delivers a byte.
   The address and the byte are shifted in by two copies of one loop, which `restructure` makes one. */

procedure synchronise(bit, clock, marker, station, length)
  in port bit, clock, marker[8], station[8], length[2];
[
  boolean window[8], count[3], found;

  do [
    window = 0;
    while (window != marker) [
      wait(clock);
      window = bit @ window[1:7];
    ]
    count = 0b1 @ length;
    while (count) [
      wait(clock);
      window[7] = bit;
      window = window >> 1;
      count = count - 1;
    ]
    found = window == station;
  ] while (!found);
]

process receiver(bit, clock, hunting, marker, station, length, bytes)
  in port bit, clock, hunting, marker[8], station[8], length[2];
  out channel bytes[8];
[
  boolean data[8], left[3];

  if (hunting) synchronise(bit, clock, marker, station, length);
  left = 0b1 @ length;
  while (left) [
    wait(clock);
    data[7] = read(bit);
    data = data >> 1;
    left = left - 1;
  ]
  send(bytes, data);
]
