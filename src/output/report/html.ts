import { createHash } from 'node:crypto';
import { script, style } from '../../generated/report-page.js';
import type { AccessReview } from '../../model/access-review.js';
import { printable } from '../escape.js';

const allowed = (text: string): string => `'sha256-${createHash('sha256').update(text).digest('base64')}'`;

/** One page that needs nothing else. Users' text is only in its JSON, where no `<` can end the element. */
export function reportHtml(review: AccessReview): string {
  const policy = [
    "default-src 'none'",
    `script-src ${allowed(script)}`,
    `style-src ${allowed(style)}`,
    "base-uri 'none'",
    "form-action 'none'",
    "require-trusted-types-for 'script'",
  ];
  const [day, time = ''] = review.time.replace(/[^\dT:-]/g, '').split('T');
  const data = JSON.stringify(review.targets, (_, value: unknown) =>
    typeof value === 'string' ? printable(value) : value,
  );
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy.join('; ')}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Access review, ${day}</title>
<style>${style}</style>
</head>
<body>
<header>
<div>
<h1>Access review</h1>
<p class="aside">Written by ringfence on ${day} at ${time.slice(0, 5)} UTC</p>
</div>
<button id="print" type="button">Print</button>
</header>
<div id="bar">
<div id="search" role="search">
<label>Person <input id="person" type="search" autocomplete="off" spellcheck="false" placeholder="Part of a name, or &quot;exact name&quot;"></label>
<label>Permission <input id="permission" type="search" autocomplete="off" spellcheck="false" placeholder="A permission or its object"></label>
<label>Group <input id="group" type="search" autocomplete="off" spellcheck="false" placeholder="A group or team"></label>
<button id="clear" type="button">Clear</button>
<p id="status" role="status"></p>
</div>
<nav id="tabs" aria-label="Views"></nav>
</div>
<main>
<div id="screen"><p class="notice">This review needs JavaScript. Save the file and open it in a browser, or ask for the CSV report.</p></div>
<div id="paper"></div>
</main>
<script id="reviews" type="application/json">${data.replaceAll('<', '\\u003c')}</script>
<script>${script}</script>
</body>
</html>
`;
}
