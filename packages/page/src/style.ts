import { Markup } from './markup';

export const PAGE_STYLE = new Markup(`
:root { color-scheme: light; --ink: #1c2430; --faint: #5d6877; --rule: #dde2e9; --good: #17703a; --bad: #b3261e; }
body { margin: 0; background: #f5f6f8; color: var(--ink); font: 14px/1.45 system-ui, sans-serif; }
main { max-width: 1120px; margin: 0 auto; padding: 24px 16px 48px; }
h1 { margin: 0; font-size: 26px; overflow-wrap: anywhere; }
h2 { margin: 0 0 10px; font-size: 17px; }
h3 { margin: 18px 0 4px; font-size: 14px; }
p { margin: 8px 0; overflow-wrap: anywhere; }
a { color: #1f5fae; }
code, pre { font: 12.5px/1.45 ui-monospace, monospace; }
pre { margin: 6px 0; white-space: pre-wrap; overflow-wrap: anywhere; }
nav { display: flex; flex-wrap: wrap; gap: 2px 16px; }
section, .tile { background: #fff; border: 1px solid var(--rule); border-radius: 8px; }
section { margin-top: 14px; padding: 16px 20px; }
.status { margin-left: 8px; padding: 2px 10px; border-radius: 12px; color: #fff; font-size: 13px; vertical-align: middle; }
.status.ok { background: var(--good); }
.status.warned { background: #8a5a00; text-decoration: none; }
.status.failed { background: var(--bad); }
.tiles { display: grid; grid-template-columns: repeat(auto-fit, minmax(160px, 1fr)); gap: 12px; margin-top: 14px; }
.tile { padding: 12px 16px; color: var(--faint); }
.tile b { display: block; color: var(--ink); font-size: 24px; overflow-wrap: anywhere; }
.good, .tile b.good { color: var(--good); }
.bad, .error, .tile b.bad { color: var(--bad); }
.warning { color: #8a5a00; }
.note, .faint { color: var(--faint); }
.scroll { overflow-x: auto; }
.scroll svg { display: block; width: 100%; min-width: 760px; height: auto; }
table { width: 100%; border-collapse: collapse; }
th, td { padding: 5px 16px 5px 0; text-align: left; vertical-align: baseline; }
th { color: var(--faint); font-size: 12.5px; font-weight: 600; }
td { border-top: 1px solid var(--rule); }
th { white-space: nowrap; }
.number { text-align: right; font-variant-numeric: tabular-nums; }
tdth { white-space: nowrap; }
.number { white-space: nowrap; }
.share > span { display: inline-block; width: 80px; height: 8px; margin-left: 8px; background: #e6eaf0; }
.share > span > span { display: block; height: 100%; background: #3f7cc4; }
details { padding: 6px 0; border-top: 1px solid var(--rule); }
summary { cursor: pointer; overflow-wrap: anywhere; }
.key { display: inline-block; width: 10px; height: 10px; margin: 0 4px 0 12px; }
.block text { font: 11.5px ui-monospace, monospace; fill: var(--ink); }
.block .faint { fill: var(--faint); }
.block .bar { stroke-width: 10; }
.block .end { text-anchor: end; }
.block .middle { text-anchor: middle; }
`);
