/** The YAML form of a platform, for dumps and as an input format. */
import { LEVEL_COST, UNITS_SHAPE } from '../application/text';
import { NETWORK_SHAPE, POSITION } from '../noc/text';
import { printYaml, type PrintOptions } from '../records/print-yaml';
import { YamlReader, type TextOrigin } from '../records/read-yaml';
import {
  AMOUNT,
  ATTRIBUTES,
  COUNT,
  FLAG,
  INDEX,
  listOf,
  LOCATION,
  NAME,
  oneOf,
  RATE,
  record,
  SHARE,
  tableOf,
} from '../records/shape';
import type {
  Configuration,
  InterfaceType,
  Link,
  LinkType,
  Mode,
  Platform,
  Processor,
  ProcessorType,
  Rectangle,
  ResourceGraph,
  Sleep,
  VoltageLevel,
  WireProcess,
} from './model';
import { idealNetwork, LINK_KINDS, PROCESSOR_KINDS } from './model';

const LEVEL = record<VoltageLevel>(
  'a voltage level',
  { name: NAME, voltage: RATE, frequency: RATE },
  ['name'],
);

const CONFIGURATION = record<Configuration>(
  'a configuration',
  { bits: RATE, partial: FLAG, interfaces: listOf(NAME) },
  ['bits'],
);

const SLEEP = record<Sleep>('a sleep state', {
  stopTime: AMOUNT,
  restartTime: AMOUNT,
  stopEnergy: AMOUNT,
  restartEnergy: AMOUNT,
});

const INTERFACE_TYPE = record<InterfaceType>(
  'an interface type',
  {
    name: NAME,
    width: COUNT,
    clock: RATE,
    slave: FLAG,
    devices: COUNT,
    price: AMOUNT,
    bitPrice: AMOUNT,
    location: LOCATION,
  },
  ['name', 'clock'],
);

const WIRING = record<WireProcess>(
  'a description of wires',
  {
    width: RATE,
    cycle: RATE,
    resistance: AMOUNT,
    capacitance: AMOUNT,
    inductance: AMOUNT,
    driver: AMOUNT,
    load: AMOUNT,
    syncTime: AMOUNT,
  },
  ['width', 'cycle', 'resistance', 'capacitance'],
);

const MODE = record<Mode>('a mode', { name: NAME, tasks: listOf(NAME) }, ['name', 'tasks']);

const RECTANGLE = record<Rectangle>(
  'a rectangle',
  { x: AMOUNT, y: AMOUNT, width: AMOUNT, height: AMOUNT },
  ['x', 'y', 'width', 'height'],
);

const PROCESSOR_TYPE = record<ProcessorType>(
  'a processor type',
  {
    name: NAME,
    kind: oneOf(PROCESSOR_KINDS),
    speed: RATE,
    price: AMOUNT,
    area: AMOUNT,
    limit: INDEX,
    idlePower: AMOUNT,
    levels: listOf(LEVEL),
    switchTime: AMOUNT,
    switchEnergy: AMOUNT,
    preemptionTime: AMOUNT,
    capacity: tableOf(AMOUNT),
    usable: tableOf(SHARE),
    configuration: CONFIGURATION,
    failureRate: AMOUNT,
    repairTime: AMOUNT,
    operations: tableOf(LEVEL_COST),
    sleep: SLEEP,
    width: RATE,
    height: RATE,
    description: NAME,
    attributes: ATTRIBUTES,
    location: LOCATION,
  },
  ['name'],
);

const LINK_TYPE = record<LinkType>(
  'a link type',
  {
    name: NAME,
    kind: oneOf(LINK_KINDS),
    bandwidth: RATE,
    instant: FLAG,
    latency: AMOUNT,
    accessTimes: listOf(AMOUNT),
    packetSize: RATE,
    syncTime: AMOUNT,
    broadcastTime: AMOUNT,
    price: AMOUNT,
    portPrice: AMOUNT,
    area: AMOUNT,
    ports: COUNT,
    limit: INDEX,
    power: AMOUNT,
    description: NAME,
    attributes: ATTRIBUTES,
    location: LOCATION,
  },
  ['name', 'kind'],
);

const PROCESSOR = record<Processor>(
  'a processor',
  {
    name: NAME,
    type: NAME,
    tile: POSITION,
    modes: listOf(MODE),
    interface: NAME,
    chain: NAME,
    module: NAME,
    spares: INDEX,
    place: RECTANGLE,
    location: LOCATION,
  },
  ['name', 'type'],
);

const LINK = record<Link>(
  'a link',
  {
    name: NAME,
    type: NAME,
    connects: listOf(NAME),
    network: NETWORK_SHAPE,
    wires: listOf(RECTANGLE),
    location: LOCATION,
  },
  ['name', 'type'],
);

export const ARCHITECTURE_SHAPE = record<ResourceGraph>(
  'an architecture',
  { processors: listOf(PROCESSOR), links: listOf(LINK) },
  ['processors', 'links'],
);

export const PLATFORM_SHAPE = record<Platform>(
  'a platform',
  {
    units: UNITS_SHAPE,
    attributes: ATTRIBUTES,
    processorTypes: listOf(PROCESSOR_TYPE),
    linkTypes: listOf(LINK_TYPE),
    interfaceTypes: listOf(INTERFACE_TYPE),
    wiring: WIRING,
    processors: listOf(PROCESSOR),
    links: listOf(LINK),
  },
  ['processorTypes', 'linkTypes', 'processors', 'links'],
);

export function printPlatform(platform: Platform, options?: PrintOptions): string {
  return printYaml(platform, PLATFORM_SHAPE, options);
}

/** Checks the shape alone. A text that says nothing of links gets the ideal network. */
export function parsePlatform(text: string, origin: TextOrigin): Platform {
  const reader = new YamlReader(text, origin);
  const platform = reader.read<Platform>(PLATFORM_SHAPE);
  return reader.has('links') || reader.has('linkTypes')
    ? platform
    : { ...platform, ...idealNetwork() };
}
