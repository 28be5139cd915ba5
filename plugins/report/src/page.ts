/** `report.html`: results first, then how the run went. It has no script and loads nothing. */
import type { Design, Emitter, EmitterContext, RunReport } from '@cosyra/core';
import { circuitChapter } from './circuit/chapter';
import { markup, type Markup } from './markup';
import { mappingChapter } from './noc/chapter';
import { note, type Chapter, type Section, type Tile } from './parts';
import { messageSection, runSection, stepSection } from './run-sections';
import { PAGE_STYLE } from './style';
import { scheduleChapter } from './tasks/chapter';
import { counted, shorten } from './wording';

type ChapterWriter = (design: Design, context: EmitterContext) => Chapter | undefined;

const CHAPTERS: Record<string, ChapterWriter> = {
  Hardware: circuitChapter,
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
  const tiles = chapters.flatMap((chapter) => chapter.tiles);
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${design.name} · Cosyra report</title>
<style>${PAGE_STYLE}</style>
</head>
<body><main>
${writeHeader(design.name, report, sections)}
${tiles.length > 0 && markup`<div class="tiles">${tiles.map(writeTile)}</div>`}
${sections.map(writeSection)}</main></body>
</html>
`;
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

function writeHeader(name: string, report: RunReport, sections: Section[]): Markup {
  const { status, flow, inputs, messages } = report;
  const warnings = messages.filter(({ severity }) => severity === 'warning').length;
  const badge =
    status === 'ok' &&
    warnings > 0 &&
    markup`<a class="status warned" href="#messages">${counted(warnings, 'warning')}</a>`;
  const links = sections.map(({ title }) => markup`<a href="#${anchorOf(title)}">${title}</a>`);
  return markup`<header>
<h1>${name} <span class="status ${status}">${status}</span>${badge}</h1>
<p class="faint">Flow <code>${flow}</code> on <code>${shorten(inputs.join(' '), 400)}</code></p>
<nav>${links}</nav>
</header>`;
}

function writeTile({ label, value, detail, tone }: Tile): Markup {
  return markup`<div class="tile">${label}<b${tone && markup` class="${tone}"`}>${value}</b>${detail}</div>`;
}

function writeSection({ title, body }: Section): Markup {
  return markup`<section id="${anchorOf(title)}"><h2>${title}</h2>\n${body}</section>\n`;
}

function anchorOf(title: string): string {
  return title.toLowerCase().replaceAll(' ', '-');
}
