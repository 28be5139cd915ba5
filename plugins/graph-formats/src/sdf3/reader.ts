/** Application graphs in the XML of Stuijk, Geilen and Basten's SDF3. */
import { InputError, type SourceFile } from '@cosyra/core';
import type { Platform, Task } from '@cosyra/ir';
import { graphReader, nameAfter, readAmount, type System, type Warn } from '../graph-reader';
import { children, XmlReader, type Element } from '../xml';
import { expand } from './expand';
import type { Channel } from './repetitions';

interface SdfOptions {
  allProcessors?: boolean;
  throughput?: boolean;
}

export const sdf3Reader = graphReader<SdfOptions>({
  name: 'sdf3',
  summary:
    'Reads a synchronous dataflow graph in the XML of SDF3, as a task for each firing of an iteration.',
  extensions: ['.xml', '.sdf3'],
  options: {
    type: 'object',
    properties: {
      allProcessors: {
        type: 'boolean',
        description:
          "SDF3: keeps every processor type of an actor, and not only the default's time.",
      },
      throughput: {
        type: 'boolean',
        description: "SDF3: takes the period from the file's throughput constraint.",
      },
    },
  },
  recognises: ({ text }) => /<sdf3[\s>]/.test(text),
  parse: (file, warn, options) => new Sdf3Reader(file, warn, options).read(),
});

const descend = (element: Element, ...path: string[]): Element[] =>
  path.reduce((found, name) => found.flatMap((each) => children(each, name)), [element]);

class Sdf3Reader extends XmlReader {
  constructor(
    file: SourceFile,
    private readonly warn: Warn,
    private readonly options: SdfOptions,
  ) {
    super(file);
  }

  read(): System {
    const [application] = descend(this.parse(), 'sdf3', 'applicationGraph');
    const [graph] = application ? children(application, 'sdf') : [];
    if (!graph) {
      const fault = application?.csdf
        ? 'cyclo-static graphs are not read; give each actor fixed rates, in an <sdf>'
        : 'the file has no <sdf> within an <applicationGraph> of <sdf3>';
      throw new InputError(
        fault,
        application ? this.locate(application) : { file: this.file.path },
      );
    }
    const actors = this.byName(children(graph, 'actor'), 'name', 'actor');
    if (actors.size === 0)
      throw new InputError('the graph has no <actor>; add one', this.locate(graph));
    const links = this.byName(children(graph, 'channel'), 'name', 'channel');
    const [ofActors, ofChannels] = (['actor', 'channel'] as const).map((noun) =>
      this.byName(
        descend(application, 'sdfProperties', `${noun}Properties`),
        noun,
        noun,
        noun === 'actor' ? actors : links,
      ),
    );
    const tasks = [...actors].map(([name, actor]) =>
      this.readActor(name, actor, ofActors.get(name)),
    );
    const channels = [...links].map(([name, link]) =>
      this.readChannel(name, link, actors, ofChannels.get(name)),
    );
    const name = graph['@name'] ? this.text(graph, 'name') : nameAfter(this.file);
    const whole = {
      name,
      ...this.readPeriod(application),
      pipelined: true,
      ...expand({ actors: tasks, channels }),
      location: this.locate(graph),
    };
    return { application: { graphs: [whole] }, platform: libraryFor(tasks) };
  }

  private byName(
    elements: Element[],
    attribute: string,
    noun: string,
    known?: Map<string, Element>,
  ): Map<string, Element> {
    const named = new Map<string, Element>();
    for (const element of elements) {
      const name = this.text(element, attribute);
      if (named.has(name))
        throw new InputError(
          `${noun} '${name}' is described twice; rename or remove one`,
          this.locate(element),
        );
      if (known && !known.has(name))
        throw new InputError(`there is no ${noun} '${name}'`, this.locate(element));
      named.set(name, element);
    }
    return named;
  }

  private readActor(name: string, actor: Element, properties: Element = {}): Task {
    const location = this.locate(actor);
    const processors = children(properties, 'processor');
    if (processors.length === 0)
      throw new InputError(
        `actor '${name}' has no time; give it a <processor> in its <actorProperties>`,
        location,
      );
    const timeOn = (processor: Element) =>
      this.amount(children(processor, 'executionTime')[0] ?? processor, 'time');
    if (this.options.allProcessors)
      return {
        name,
        costs: Object.fromEntries(
          processors.map((each) => [this.text(each, 'type'), { time: timeOn(each) }]),
        ),
        location,
      };
    // Where several are the default, SDF3 takes the last.
    return {
      name,
      time: timeOn(processors.findLast((each) => each['@default'] === 'true') ?? processors[0]),
      location,
    };
  }

  private readChannel(
    name: string,
    channel: Element,
    actors: Map<string, Element>,
    properties: Element = {},
  ): Channel {
    const location = this.locate(channel);
    const [[from, produced], [to, consumed]] = (['src', 'dst'] as const).map((end) => {
      const [actor, portName] = [
        this.text(channel, `${end}Actor`),
        this.text(channel, `${end}Port`),
      ];
      if (!actors.has(actor)) throw new InputError(`there is no actor '${actor}'`, location);
      const type = end === 'src' ? 'out' : 'in';
      const port = children(actors.get(actor)!, 'port').find(
        (each) => this.text(each, 'name') === portName && each['@type'] === type,
      );
      if (!port)
        throw new InputError(
          `actor '${actor}' has no port '${portName}' of type '${type}'`,
          location,
        );
      return [[...actors.keys()].indexOf(actor), this.count(port, 'rate', 1)];
    });
    const initialTokens =
      channel['@initialTokens'] === undefined ? 0 : this.count(channel, 'initialTokens', 0);
    const [size] = children(properties, 'tokenSize');
    return {
      name,
      from,
      to,
      produced,
      consumed,
      initialTokens,
      tokenSize: size ? this.amount(size, 'sz') : 0,
      location,
    };
  }

  private readPeriod(application: Element): { period?: number } {
    if (!this.options.throughput) return {};
    const [constraint] = descend(
      application,
      'sdfProperties',
      'graphProperties',
      'timeConstraints',
      'throughput',
    );
    const throughput =
      constraint &&
      readAmount(String(constraint['#text']), 'the throughput', this.locate(constraint));
    if (throughput) return { period: 1 / throughput };
    this.warn(
      'the graph has no throughput constraint to take a period from',
      this.locate(application),
    );
    return {};
  }

  private amount(element: Element, attribute: string): number {
    return readAmount(this.text(element, attribute), `the ${attribute}`, this.locate(element));
  }

  private count(element: Element, attribute: string, least: number): number {
    const value = this.amount(element, attribute);
    if (Number.isInteger(value) && value >= least && value < 2 ** 32) return value;
    throw new InputError(
      `the ${attribute} must be a whole number from ${least} to 2^32, not ${value}`,
      this.locate(element),
    );
  }
}

/** As in SDF3's own analysis, processors are unlimited and tokens travel in no time. */
function libraryFor(tasks: Task[]): Platform {
  const names = new Set(tasks.flatMap(({ costs }) => (costs ? Object.keys(costs) : 'processor')));
  return {
    processorTypes: [...names].map((name) => ({ name, area: 1 })),
    linkTypes: [{ name: 'shared-memory', kind: 'ideal', instant: true }],
    processors: [],
    links: [{ name: 'memory', type: 'shared-memory' }],
  };
}
