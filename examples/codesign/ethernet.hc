/*
 * An Ethernet coprocessor in the manner of Gupta, Coelho and De Micheli's, with its line looped back.
 * At a clock of 10 ns, 10 Mb/s is a byte in 80 cycles. It knows no collisions.
 *
 * The processes execute, assemble and disassemble are meant for software.
 */

#define STATION 0x020000c0517a
#define BROADCAST 0xffffffffffff
#define TYPE 0x88b5

/* The words of data in a frame. Before them come four: the addresses, the type and their number. */
#define FEWEST 11
#define MOST 374

/* A symbol is a byte, and a bit that is 0 between frames. */
#define CARRIER 0x100

/* A command is a number of words and their destination. Each frame takes as many as fit. */
process execute(commands, frames)
  in channel commands[64];
  out channel frames[64];
[
  boolean command[64], left[16], count[16];

  receive(commands, command);
  left = command[48:63];
  do [
    count = left < MOST ? left : MOST;
    send(frames, count @ command[0:47]);
    left = left - count;
  ] while (left);
]

/* Gives the length of a frame, and then its words. */
process assemble(frames, data, words)
  in channel frames[64], data[32];
  out channel words[32];
[
  boolean frame[64], station[48], count[16], padding[16], word[32];

  receive(frames, frame);
  station = STATION;
  count = frame[48:63];
  load padding = count < FEWEST ? FEWEST - count : 0;
  send(words, 4 + count + padding);
  send(words, frame[16:47]);
  send(words, frame[0:15] @ station[32:47]);
  send(words, station[0:31]);
  send(words, TYPE @ count);
  while (count) [ receive(data, word); send(words, word); count--; ]
  while (padding) [ send(words, 0); padding--; ]
]

procedure digest(crc, byte)
  inout boolean crc[32];
  in boolean byte[8];
[
  boolean left[4];

  crc = crc ^ byte;
  left = 8;
  do [ crc = crc[0] ? (crc >> 1) ^ 0xedb88320 : crc >> 1; left--; ] while (left);
]

/* Adds the preamble, the check sequence and the gap. */
process encode(words, symbols)
  in channel words[32];
  out channel symbols[9];
[
  boolean count[32], word[32], crc[32], left[4];

  receive(words, count);
  left = 7;
  do [ send(symbols, CARRIER | 0x55); left--; ] while (left);
  send(symbols, CARRIER | 0xd5);
  crc = 0xffffffff;
  do [
    receive(words, word);
    left = 4;
    do [
      send(symbols, CARRIER | word[24:31]);
      digest(crc, word[24:31]);
      word = word << 8;
      left--;
    ] while (left);
    count[0:8] = count[0:8] - 1;
  ] while (count[0:8]);
  crc = !crc;
  left = 4;
  do [ send(symbols, CARRIER | crc[0:7]); crc = crc >> 8; left--; ] while (left);
  left = 12;
  do [ send(symbols, 0); left--; ] while (left);
]

/* Paces the line, which must not run dry while there are commands. */
process transceiver(symbols, line, echo)
  in channel symbols[9];
  out channel line[9], echo[9];
[
  boolean symbol[9];
  constraint maxrate of byte = 73 cycles;
  constraint minrate of byte = 80 cycles;

  receive(symbols, symbol);
  byte: send(line, symbol);
  send(echo, symbol);
]

/* Gives the words of a frame, and then, with bit 32 set, whether it is sound. */
process decode(symbols, words)
  in channel symbols[9];
  out channel words[33];
[
  boolean symbol[9], word[32], crc[32], place[2];

  repeat receive(symbols, symbol); until (symbol == (CARRIER | 0xd5));
  crc = 0xffffffff;
  place = 0;
  receive(symbols, symbol);
  while (symbol[8]) [
    digest(crc, symbol[0:7]);
    word = word[0:23] @ symbol[0:7];
    place++;
    if (place == 0) send(words, word);
    receive(symbols, symbol);
  ]
  send(words, 0x100000000 | (crc == 0xdebb20e3));
]

/* Passes on the data of the frames for this station, and then says whether they can be trusted. */
process disassemble(words, received, verdicts)
  in channel words[33];
  out channel received[32], verdicts;
[
  boolean word[33], destination[48], place[16], count[16], ours;

  place = 0;
  ours = 0;
  receive(words, word);
  while (!word[32]) [
    switch (place) {
      case 0: destination[16:47] = word; break;
      case 1: destination[0:15] = word[16:31]; break;
      case 2: ours = destination == STATION | destination == BROADCAST; break;
      case 3: count = word; break;
      default: if (ours & count != 0) [ send(received, word); count--; ]
    }
    place++;
    receive(words, word);
  ]
  if (ours) send(verdicts, word[0]);
]

block ethernet(commands, data, line, received, verdicts)
  in channel commands[64], data[32];
  out channel line[9], received[32], verdicts;
<
  channel frames[64], outgoing[32], symbols[9], echo[9], incoming[33];

  execute(commands, frames);
  assemble(frames, data, outgoing);
  encode(outgoing, symbols);
  transceiver(symbols, line, echo);
  decode(echo, incoming);
  disassemble(incoming, received, verdicts);
>
