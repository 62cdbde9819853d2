import { Markup } from './markup';

export const STYLE = new Markup(`
@page { margin: 11mm; }
* { box-sizing: border-box; print-color-adjust: exact; }
html { font: 14px/1.35 system-ui, sans-serif; color: #1a1d24; background: #fff; }
body { max-width: 78rem; margin: 0 auto; padding: 1.5rem; overflow-wrap: anywhere; }
h1 { font-size: 1.5rem; margin: 0; }
h2 { font-size: 1.1rem; margin: 1rem 0 .3rem; break-after: avoid; }
p, ul, dl, pre { margin: .25rem 0; }
ul { padding-left: 1.4rem; }
code, pre { font: .9em/1.3 ui-monospace, monospace; }
pre { white-space: pre-wrap; background: #f4f5f8; padding: .3rem .5rem; border-radius: .25rem; }
dl { display: grid; grid-template-columns: max-content 1fr; gap: .1rem .8rem; }
dd { margin: 0; min-width: 0; }
dt, small, .quiet { color: #555d6c; }
small { font-size: .85em; font-weight: normal; }
.lead { font-size: 1.15rem; font-weight: 600; }
.way { border: 1px solid #c6cbd4; border-left: 3px solid #b72228; padding: .3rem .7rem; margin: .4rem 0; break-inside: avoid; }
.chain span { display: inline-block; border: 1px solid #c6cbd4; border-radius: 1em; padding: 0 .6em; }
.table { overflow-x: auto; margin: .4rem 0; break-inside: avoid; }
table { width: 100%; border-collapse: collapse; table-layout: fixed; font-size: .9rem; line-height: 1.15; }
tr { break-inside: avoid; }
th, td { border: 1px solid #dcdfe5; padding: .08rem .3rem; text-align: left; vertical-align: top; font-weight: normal; }
td { padding: .08rem .15rem; overflow-wrap: normal; }
tbody tr:nth-child(even) { background: #f9fafb; }
thead th { background: #f4f5f8; vertical-align: bottom; padding: .25rem .15rem; }
thead div { writing-mode: vertical-rl; rotate: 180deg; max-height: 12rem; margin: 0 auto; line-height: 1.1; }
col { width: 18rem; }
sup { font-size: .8em; line-height: 1; vertical-align: .3em; color: #555d6c; }
.footnotes { font-size: .85rem; color: #555d6c; }
.footnotes span { display: inline-block; margin-right: 1em; }
b { font-weight: 600; }
.read { color: #1f52c7; }
.write { color: #875200; }
.manage, .risk { color: #b01f26; }
.undetermined { font-style: italic; }
@media screen { table { min-width: 68rem; } }
@media print { html { font-size: 7pt; } body { max-width: none; padding: 0; } .table { overflow: visible; } }
`);
