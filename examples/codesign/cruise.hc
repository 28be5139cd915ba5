/*
 * A cruise controller after that of Gupta and De Micheli. A cycle stands for a millisecond. It must
 * answer the driver within a second, let go within a millisecond of braking, and move the throttle's
 * valve at most once a second.
 *
 * The process state is meant for software, and trip and display can join it.
 */

#define SECOND 1000
#define SAMPLING 520

/* The switches, by bit. */
#define POWER 0
#define SET 1
#define RESUME 2
#define FASTER 3
#define BRAKING 4

#define OFF 0
#define READY 1
#define CRUISING 2
#define ACCELERATING 3

/* The speed is in miles an hour, and the flow of fuel in tenths of a gallon an hour. */
process sensors(speed, flow, speeds, readings)
  in port speed[8], flow[8];
  out channel speeds[8], readings[16];
[
  boolean mph[8], fuel[8];
  constraint maxrate of wheel = SAMPLING cycles;
  constraint minrate of wheel = SECOND cycles;
  constraint minrate of pump = SECOND cycles;

  wheel: mph = read(speed);
  pump: fuel = read(flow);
  send(speeds, mph);
  send(readings, fuel @ mph);
]

/* SET and RESUME count only when they are pressed anew. */
process panel(switches, requests)
  in port switches[5];
  out channel requests[5];
[
  boolean now[5];
  static before[5];
  constraint maxrate of poll = SAMPLING cycles;
  constraint minrate of poll = SECOND cycles;

  poll: now = read(switches);
  send(requests, now & !(before & 0b00110));
  before = now;
]

/* From shut at `span` above the aim to open at `span` below it, in 240 steps. */
template function opening(value, aim) with (span) return boolean[8]
  in boolean value[8], aim[8];
[
  boolean lack[10];

  load lack = aim + span - value;
  if (signed(lack) <= 0) load return_value = 0;
  else if (lack >= 2 * span) load return_value = 240;
  else load return_value = lack[0:3] * (120 / span);
]

process state(speeds, requests, settings, modes)
  in channel speeds[8], requests[5];
  out channel settings[8], modes[2];
[
  boolean mph[8], request[5], setting[8], gain[8];
  static mode[2], desired[8], earlier[8], phase;
  constraint minrate of answer = SECOND cycles;

  { receive(speeds, mph); receive(requests, request); }
  if (!request[POWER]) [ mode = OFF; desired = 0; ]
  else if (request[BRAKING] | mph < 25) mode = READY;
  else if (request[FASTER]) mode = ACCELERATING;
  else if (request[SET] | mode == ACCELERATING) [ mode = CRUISING; desired = mph; ]
  else if (request[RESUME] & desired != 0) mode = CRUISING;
  else if (mode == OFF) mode = READY;
  answer: send(modes, mode);

  /* Every second sample, hold the speed within 5 mph, or the gain between 1 and 5 mph a second. */
  phase = !phase;
  if (phase) [
    load gain = mph < earlier ? 0 : mph - earlier;
    earlier = mph;
    switch (mode) {
      case CRUISING: setting = opening(mph, desired) with (5); break;
      case ACCELERATING: setting = opening(gain, 3) with (2); break;
      default: setting = 0;
    }
    send(settings, setting);
  ]
]

process valve(settings, throttle)
  in channel settings[8];
  out port throttle[8];
[
  boolean setting[8];
  constraint maxrate of move = SECOND cycles;

  receive(settings, setting);
  move: write throttle = setting;
]

/* Running means of the speed and the flow, and the distance since the last service. */
process trip(readings, figures)
  in channel readings[16];
  out channel figures[17];
[
  boolean reading[16];
  static speed[10], flow[10], distance[32];

  receive(readings, reading);
  speed = speed - speed[2:9] + reading[0:7];
  flow = flow - flow[2:9] + reading[8:15];
  load distance = distance + reading[0:7];
  idle(1);
  /* 5,000 miles, at 6,923 samples an hour. */
  send(figures, (distance >= 34615000) @ flow[2:9] @ speed[2:9]);
]

/* Shows the mean speed as three decimal digits. */
process display(figures, modes, digits, consumption, lamps)
  in channel figures[17], modes[2];
  out port digits[10], consumption[8], lamps[3];
[
  boolean figure[17], mode[2], rest[8], tens[4], hundreds[2];

  receive(modes, mode);
  receive(figures, figure);
  write lamps = figure[16] @ mode;
  write consumption = figure[8:15];
  rest = figure[0:7];
  hundreds = 0;
  tens = 0;
  while (rest >= 100) [ rest = rest - 100; hundreds++; ]
  while (rest >= 10) [ rest = rest - 10; tens++; ]
  write digits = hundreds @ tens @ rest[0:3];
]

/* The pedal's own switch vents the throttle's servo, whatever the rest is doing. */
process guard(pedal, vent)
  in port pedal;
  out port vent;
[
  constraint minrate of brake = 1 cycles;

  brake: write vent = pedal;
]

block cruise(speed, flow, switches, pedal, throttle, vent, digits, consumption, lamps)
  in port speed[8], flow[8], switches[5], pedal;
  out port throttle[8], vent, digits[10], consumption[8], lamps[3];
<
  channel speeds[8], readings[16], requests[5], settings[8], modes[2], figures[17];

  sensors(speed, flow, speeds, readings);
  panel(switches, requests);
  state(speeds, requests, settings, modes);
  valve(settings, throttle);
  trip(readings, figures);
  display(figures, modes, digits, consumption, lamps);
  guard(pedal, vent);
>
