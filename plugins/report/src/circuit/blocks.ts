/** The pictures of the blocks' schedules, the costliest first, up to a limit on the page's size. */
import { isWiring, type Block, type Location } from '@cosyra/ir';
import {
  MOST_ROWS,
  counted,
  foldable,
  formatNumber,
  formatShare,
  markup,
  note,
  shorten,
} from '@cosyra/page';
import type { Content, Section } from '@cosyra/page';
import { drawBlock, OPERATION_COLOURS } from './block-chart';
import { arrangeRows, type Bar } from './block-rows';
import type { BlockProfile, CycleProfile } from '@cosyra/ir';
import { showPlace } from './sources';

const MOST_BLOCKS = 150;
const MOST_ROWS_IN_ALL = 2000;
const OPEN_BLOCKS = 2;

interface DrawnBlock extends BlockProfile {
  rows: Bar[][];
}

export class BlockPictures {
  private readonly working: BlockProfile[];
  private readonly drawn: DrawnBlock[] = [];

  constructor(
    private readonly profile: CycleProfile,
    private readonly budget: number,
  ) {
    const isPipelined = ({ schedule }: BlockProfile) => Number(schedule.pipeline !== undefined);
    this.working = profile.blocks
      .filter(({ block }) => !block.operations.every(isWiring))
      .sort((a, b) => b.cycles - a.cycles || isPipelined(b) - isPipelined(a));
    let room = MOST_ROWS_IN_ALL;
    for (const each of this.working.slice(0, MOST_BLOCKS)) {
      const rows = arrangeRows(each.block, each.schedule, budget);
      room -= Math.min(rows.length, MOST_ROWS);
      if (room < 0) break;
      this.drawn.push({ ...each, rows });
    }
  }

  anchorOf(func: string, label: string): string | undefined {
    const index = this.drawn.findIndex(
      (each) => each.func.name === func && each.block.label === label,
    );
    return index < 0 ? undefined : `block-${index}`;
  }

  section(): Section[] {
    const { drawn, working } = this;
    if (drawn.length === 0) return [];
    const keys = Object.entries(OPERATION_COLOURS).map(
      ([name, colour]) => markup`<span class="key" style="background:${colour}"></span>${name}`,
    );
    const omitted = working.length - drawn.length;
    const body = [
      note(
        markup`A cycle leaves ${this.budget.toFixed(2)} ns for operations. Lines come from the operand that arrives last. Shading marks a pipeline's stages.<br>${keys}`,
      ),
      drawn.map((each, index) => this.showBlock(each, index)),
      omitted > 0 && note(`Not drawn: ${counted(omitted, 'more block')}. design.json has all.`),
    ];
    return [{ title: 'Block schedules', body }];
  }

  private showBlock({ rows, ...each }: DrawnBlock, index: number): Content {
    const picture = drawBlock(rows.slice(0, MOST_ROWS), each.schedule, placeOf(each.block)?.file);
    const body = [
      markup`<div class="scroll" id="block-${index}">${picture}</div>`,
      rows.length > MOST_ROWS &&
        note(`These are the first ${MOST_ROWS} of ${formatNumber(rows.length)} rows.`),
    ];
    return foldable(this.summarise(each), body, index < OPEN_BLOCKS);
  }

  private summarise({ func, block, schedule, runs, cycles }: BlockProfile): Content {
    const { length, pipeline } = schedule;
    const total = this.profile.cycles;
    const facts = [
      counted(length, 'cycle'),
      pipeline && `, interval ${pipeline.initiationInterval}`,
      total > 0 && `; ran ${counted(runs, 'time')}, ${formatShare(cycles / total)} of all cycles`,
    ];
    const name = shorten(`${func.name}: ${block.label}`, 80);
    return markup`<code><b>${name}</b></code> ${showPlace(placeOf(block))} · <span class="faint">${facts}</span>`;
  }
}

function placeOf({ terminator, operations }: Block): Location | undefined {
  return terminator.location ?? operations.find(({ location }) => location)?.location;
}
