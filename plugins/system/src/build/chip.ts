/** Builds what has been decided: the Verilog of the chip, and the program of each processor. */
import {
  acceleratorTile,
  chipTop,
  meshNetwork,
  networkInterface,
  processorTile,
  sharedBus,
  slowDown,
  tileSlave,
  type Kernel,
} from '@cosyra/bus';
import { InputError, PROCESSOR_MODEL, type Context, type Design } from '@cosyra/core';
import { areaModelOf, estimateCycles, identifierOf, type TargetOptions } from '@cosyra/firmware';
import { estimateArea, NameSupply, scaleOf, sumOf, Topology } from '@cosyra/ir';
import type {
  Chip,
  ChipTile,
  Firmware,
  Module,
  ProcessorType,
  Stream,
  StreamTask,
} from '@cosyra/ir';
import { hostOf, placesOf } from '../decide/connect';
import { compileKernel, compileSoftware } from '../firing/compile';
import { kernelSettings } from '../firing/firing';
import { layOut, type Layout } from '../firing/layout';
import { tileAddresses, tileProgram, type Job } from './processor';
import { Timing, type Turn } from './timing';

export async function buildChip(design: Design, context: Context<TargetOptions>): Promise<void> {
  await new ChipBuilder(design, context).build();
}

class ChipBuilder {
  private readonly stream: Stream;
  private readonly timing: Timing;
  private readonly layout: Layout;
  /** The host is first. */
  private readonly tiles: Omit<ChipTile, 'position'>[];
  private readonly type: ProcessorType;
  private readonly names: NameSupply;
  private readonly parts: Module[] = [];

  constructor(
    private readonly design: Design,
    private readonly context: Context<TargetOptions>,
  ) {
    const [stream, platform] = [(this.stream = design.stream!), design.platform!];
    const host = hostOf(platform);
    this.tiles = platform.processors
      .toSorted((one, other) => Number(other.name === host) - Number(one.name === host))
      .map(({ name, type }) => ({
        name,
        kind: type === 'accelerator' ? type : 'processor',
        units: {},
      }));
    this.type = platform.processorTypes.find(({ name }) => name === 'processor')!;
    const timing = (this.timing = new Timing(stream, design.implementations![0]));
    const numberOf = (task?: string): number =>
      task === undefined ? 0 : this.tiles.findIndex(({ name }) => name === timing.tileOf(task));
    this.layout = layOut(stream, numberOf, (channel) => timing.slotsOf(channel));
    this.names = new NameSupply([stream.host.program.top], '_');
  }

  async build(): Promise<void> {
    const { design, context, stream, tiles, names, layout } = this;
    const topology = new Topology(design.network!);
    const network = design.platform!.linkTypes[0].kind === 'bus' ? 'bus' : 'mesh';
    const placed = placesOf(design);
    const places = tiles.map(({ name }) => placed.get(name)!);
    if (
      network === 'mesh' &&
      (design.network!.topology !== 'mesh' || new Set(places).size < places.length)
    )
      throw new InputError('a chip is built on a plain mesh, with one tile at each router');
    const fabric =
      network === 'bus'
        ? sharedBus(names.fresh('bus'), tiles.length)
        : meshNetwork(names.fresh('mesh'), topology, places);
    const [link, slave] = [
      networkInterface(names.fresh('network_interface')),
      tileSlave(names.fresh('axi_slave')),
    ];
    const [processors, built]: [Firmware[], { name: string; module: Module }[]] = [[], []];
    for (const [number, tile] of tiles.entries()) {
      const [name, boxes] = [names.fresh(`tile_${tile.name}`), layout.boxes[number]];
      if (tile.kind === 'processor') processors.push(await this.firmwareOf(number));
      const module =
        tile.kind === 'processor'
          ? processorTile(name, boxes, link, slave)
          : acceleratorTile(name, boxes, link, await this.kernelsOf(number));
      built.push({ name: identifierOf(tile.name), module });
    }
    const top = chipTop(stream.host.program.top, fabric[0], built);
    design.hardware = {
      top: top.name,
      modules: [top, ...built.map(({ module }) => module), ...this.parts, link, slave, ...fabric],
    };
    design.software = {
      clock: context.options.clock,
      idlePort: 'idle',
      processors,
      ...(stream.baseline && { baseline: stream.baseline.total }),
    };
    stream.chip = {
      ...{ network, period: this.predictPeriod(network) },
      tiles: tiles.map((tile, number) => ({
        ...tile,
        position: topology.positionOf(places[number]),
      })),
    };
    context.metric(
      'area',
      sumOf(this.parts, (module) =>
        estimateArea({ top: module.name, modules: [module] }, areaModelOf(context)),
      ),
    );
    context.metric('chipArea', estimateArea(design.hardware, areaModelOf(context)));
  }

  private taskOf({ task }: Turn): StreamTask {
    return this.stream.tasks.find(({ name }) => name === task)!;
  }

  private levelOf({ level }: Turn): number {
    return Math.max(0, this.type.levels?.findIndex(({ name }) => name === level) ?? 0);
  }

  private async firmwareOf(number: number): Promise<Firmware> {
    const { stream, layout, context, type } = this;
    const tile = this.tiles[number];
    const jobs: Job[] = [];
    for (const turn of this.timing.turnsOn(tile.name)) {
      const firing = await compileSoftware(stream, this.taskOf(turn), layout, context);
      jobs.push({ task: turn.task, firing, stage: turn.stage, level: this.levelOf(turn) });
    }
    const { program, units } = tileProgram(stream, jobs, layout, number === 0);
    tile.units = units;
    const model = context.service(PROCESSOR_MODEL);
    const { clock, processorClock = clock } = context.options;
    return {
      ...{
        name: identifierOf(tile.name),
        model: model.name,
        clock: processorClock,
        port: `${identifierOf(tile.name)}_`,
      },
      ...(type.levels && {
        slowdowns: type.levels.map((_, level) => 1 / scaleOf(type, level).speed),
      }),
      ...{
        addresses: tileAddresses(layout.boxes[number]),
        cycles: estimateCycles(program, model),
        program,
      },
    };
  }

  /** They take turns in the order of an iteration, in which each finds its messages soonest. */
  private async kernelsOf(number: number): Promise<Kernel[]> {
    const { stream, layout, context } = this;
    const { nodes, decision } = this.design.partition!;
    const tile = this.tiles[number];
    const kernels: Kernel[] = [];
    for (const task of stream.tasks.filter(({ name }) => this.timing.tileOf(name) === tile.name)) {
      const { spare = 0 } = nodes.find(({ name }) => name === task.name)!.points[
        decision!.hardware[task.name]
      ];
      const { hardware, boxes } = await compileKernel(stream, task, spare, context);
      const level = this.levelOf(
        this.timing.turnsOn(tile.name).find((turn) => turn.task === task.name)!,
      );
      const slowed = slowDown(
        structuredClone(hardware.modules[0]),
        Math.round(1 / scaleOf(this.type, level).speed),
      );
      const module = { ...slowed, name: this.names.fresh(`task_${task.name}`) };
      this.parts.push(module);
      tile.units[task.name] = module.name;
      kernels.push({ module, boxes, settings: kernelSettings(stream, task, layout) });
    }
    return kernels;
  }

  private predictPeriod(network: Chip['network']): number {
    const { type, tiles } = this;
    const slowest = scaleOf(type, (type.levels?.length ?? 1) - 1).speed;
    const switching = (turn: Turn, previous: Turn): number =>
      this.levelOf(turn) === this.levelOf(previous)
        ? 0
        : ((type.switchTime ?? 0) * slowest) / scaleOf(type, this.levelOf(previous)).speed;
    const isAccelerator = (tile: string): boolean =>
      tiles.some(({ name, kind }) => name === tile && kind === 'accelerator');
    return this.timing.selfTimedPeriod(isAccelerator, switching, network === 'bus');
  }
}
