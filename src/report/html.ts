import { readFileSync } from 'node:fs';
import { packageFile, packageVersion } from '../package.js';
import type { ReportData } from './data.js';
import { embed, pack } from './pack.js';

/** One self-contained page. Users' text reaches it only as JSON. */
export function renderPage(data: ReportData): string {
  const [style, script] = ['css', 'js'].map((ending) =>
    readFileSync(packageFile(`dist/report/bundle.${ending}`), 'utf8'),
  );
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="generator" content="liqsweep ${packageVersion()}">
<link rel="icon" href="data:,">
<title>liqsweep report</title>
<style>${style}</style>
</head>
<body>
<noscript>This report draws its charts with JavaScript.</noscript>
<footer>Made by liqsweep ${packageVersion()}. Charts by Observable Plot.</footer>
<script type="application/json" id="result">${embed(pack(data))}</script>
<script>${script}</script>
</body>
</html>
`;
}
