/** `report.html`: results first, then how the run went. It has no script and loads nothing. */
import type { Design, Emitter, EmitterContext, RunReport } from '@cosyra/core';
import { counted, markup, note, shorten, writeDocument } from '@cosyra/page';
import type { Chapter, Markup } from '@cosyra/page';
import { architectureChapter } from './architecture/chapter';
import { circuitChapter } from './circuit/chapter';
import { controlChapter } from './control';
import { tablesChapter } from './decision-tables';
import { mappingChapter } from './noc/chapter';
import { partitionChapter } from './partition';
import { messageSection, runSection, stepSection } from './run-sections';
import { systemChapter } from './system/chapter';
import { scheduleChapter } from './tasks/chapter';
import { threadsChapter } from './threads';

type ChapterWriter = (design: Design, context: EmitterContext) => Chapter | undefined;

const CHAPTERS: Record<string, ChapterWriter> = {
  Chip: systemChapter,
  Threads: threadsChapter,
  Partition: partitionChapter,
  Hardware: circuitChapter,
  'Decision tables': tablesChapter,
  Rules: controlChapter,
  Architecture: architectureChapter,
  Schedule: scheduleChapter,
  Mapping: mappingChapter,
};

export const reportPage: Emitter = {
  name: 'report',
  summary: 'Writes report.html, one page with the results and the course of the run.',
  automatic: 'always',
  emit(design, context) {
    context.writeFile('report.html', writePage(design, context).source);
  },
};

function writePage(design: Design, context: EmitterContext): Markup {
  const { report } = context;
  const chapters = Object.keys(CHAPTERS).flatMap(
    (name) => writeChapter(name, design, context) ?? [],
  );
  const failed = report.status === 'failed';
  const sections = [
    ...(failed ? messageSection('Why the run failed', report.messages) : []),
    ...chapters.flatMap((chapter) => chapter.sections),
    ...stepSection(report),
    ...(failed ? [] : messageSection('Messages', report.messages)),
    runSection(report),
  ];
  // A chip is made of a schedule and a mapping, whose own figures would crowd out the chip's.
  const tiles = (design.stream ? chapters.slice(0, 1) : chapters).flatMap(
    (chapter) => chapter.tiles,
  );
  const header = writeHeader(design.name, report);
  return writeDocument({ title: `${design.name} · Cosyra report`, header, tiles, sections });
}

/** A failed pass can leave a view in any state, and the reason for the failure must still be shown. */
function writeChapter(title: string, design: Design, context: EmitterContext): Chapter | undefined {
  try {
    return CHAPTERS[title](design, context);
  } catch (error) {
    if (context.report.status === 'ok') throw error;
    const body = note('The run left this part of the design incomplete, so it cannot be shown.');
    return { tiles: [], sections: [{ title, body }] };
  }
}

function writeHeader(name: string, report: RunReport): Markup {
  const { status, flow, inputs, messages } = report;
  const warnings = messages.filter(({ severity }) => severity === 'warning').length;
  const badge =
    status === 'ok' &&
    warnings > 0 &&
    markup`<a class="status warned" href="#messages">${counted(warnings, 'warning')}</a>`;
  return markup`<h1>${name} <span class="status ${status}">${status}</span>${badge}</h1>
<p class="faint">Flow <code>${flow}</code> on <code>${shorten(inputs.join(' '), 400)}</code></p>`;
}
