/** A whole page. It has no script and loads nothing. */
import { markup, type Content, type Markup } from './markup';
import type { Chapter, Section, Tile } from './parts';
import { PAGE_STYLE } from './style';

export interface Page extends Chapter {
  title: string;
  /** What stands above the links to the sections. */
  header: Content;
}

export function writeDocument({ title, header, tiles, sections }: Page): Markup {
  const links = sections.map(({ title }) => markup`<a href="#${anchorOf(title)}">${title}</a>`);
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
<title>${title}</title>
<style>${PAGE_STYLE}</style>
</head>
<body><main>
<header>
${header}
<nav>${links}</nav>
</header>
${tiles.length > 0 && markup`<div class="tiles">${tiles.map(writeTile)}</div>`}
${sections.map(writeSection)}</main></body>
</html>
`;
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
