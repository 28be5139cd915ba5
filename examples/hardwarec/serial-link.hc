/* A byte goes over one wire, with a start bit and a parity bit, and comes out of a channel. */

template function parity(bits) with (size) return boolean
  in boolean bits[size];
[
  int i;
  return_value = 0;
  for i = 0 to size - 1 do
    return_value = return_value ^ bits[i];
]

process transmitter(bytes, line)
  in channel bytes[8];
  out port line;
[
  boolean frame[10], left[4];

  receive(bytes, frame[1:8]);
  frame[0] = 1;
  frame[9] = parity(frame[1:8]) with (8);
  left = 10;
  do [
    write line = frame[0];
    frame = frame >> 1;
    left = left - 1;
  ] while (left);
  write line = 0;
]

process receiver(line, bytes, damaged, strobe)
  in port line;
  out channel bytes[8];
  out port damaged, strobe;
[
  boolean frame[9], left[4];
  constraint mintime from raise to lower = 2 cycles;

  wait(line);
  left = 9;
  do [
    frame = line @ frame[1:8];
    left = left - 1;
  ] while (left);
  raise: < write damaged = parity(frame) with (9); write strobe = 1; >
  lower: write strobe = 0;
  send(bytes, frame[0:7]);
]

block serial_link(sent, noise, received, damaged, strobe)
  in channel sent[8];
  in port noise;
  out channel received[8];
  out port damaged, strobe;
<
  boolean line;

  transmitter(sent, line);
  receiver(line ^ noise, received, damaged, strobe);
>
