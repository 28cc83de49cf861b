import { readFileSync } from 'node:fs';
import { packageFile, packageVersion } from '../package.js';
import type { ReportData } from './data.js';
import { embed, pack } from './pack.js';

/** One self-contained page, with the script and style that the build left in a folder. Users' text reaches it only in `data`, as JSON. */
export function htmlPage(folder: 'report' | 'explore', title: string, data: unknown): string {
  const [style, script] = ['css', 'js'].map((ending) =>
    readFileSync(packageFile(`dist/${folder}/bundle.${ending}`), 'utf8'),
  );
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="generator" content="liqsweep ${packageVersion()}">
<link rel="icon" href="data:,">
<title>${title}</title>
<style>${style}</style>
</head>
<body>
<noscript>This page draws its charts with JavaScript.</noscript>
<footer>Made by liqsweep ${packageVersion()}, with the model of Ludkovski and Shen. Charts by Observable Plot.</footer>
<script type="application/json" id="data">${embed(data)}</script>
<script>${script}</script>
</body>
</html>
`;
}

export function renderPage(data: ReportData): string {
  return htmlPage('report', 'liqsweep report', pack(data));
}
