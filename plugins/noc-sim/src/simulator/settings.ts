/** The switches, as the options of every pass that simulates. Times and powers are in units of the user's choice. */
export interface SwitchOptions {
  depth: number;
  flitBytes: number;
  packetFlits: number;
  ports: 'serial' | 'parallel';
  routingTime: number;
  transmitTime: number;
  idlePower: number;
  routingPower: number;
  transmitPower: number;
}

const amount = (value: number, description: string): object => ({
  type: 'number',
  minimum: 0,
  default: value,
  description,
});

export const SWITCH_OPTIONS = {
  depth: {
    type: 'integer',
    minimum: 1,
    maximum: 1024,
    default: 4,
    description: 'Flits in each input queue.',
  },
  flitBytes: { type: 'integer', minimum: 1, default: 4, description: 'Bytes in a flit.' },
  packetFlits: {
    type: 'integer',
    minimum: 1,
    default: 8,
    description: 'The most flits in a packet.',
  },
  ports: {
    type: 'string',
    enum: ['serial', 'parallel'],
    default: 'serial',
    description: 'Whether a switch serves one flit at a time, or one for each output.',
  },
  routingTime: amount(0.5, 'For a flit to find its port.'),
  transmitTime: {
    type: 'number',
    exclusiveMinimum: 0,
    default: 0.5,
    description: 'For a flit to cross a link.',
  },
  idlePower: amount(0.01, 'Of a switch that is idle or waits.'),
  routingPower: amount(1, 'Of a switch that routes.'),
  transmitPower: amount(1, 'Of a switch and its link, while it transmits.'),
};
