import type { Annotation } from '../../forges/forge.js';
import { tidyDiagnostics, type Diagnostic } from '../../model/problems.js';
import type { CiJob, Pages } from '../../operations/reviewing/job.js';
import { pathWithin } from '../../project/folders.js';
import { markdownCode, markdownText, printable } from '../escape.js';
import { pageWithin, type Section } from '../sections.js';

export function headingOf({ project }: CiJob, title: string): string {
  return `## ringfence ${title}${project === 'ringfence.yaml' ? '' : ` for ${markdownCode(project)}`}`;
}

/** Markdown that leads to this job, where the runner says which it is. */
export function runLink({ runner: { url } }: CiJob, text: string): string {
  return url ? `[${text}](${url})` : text;
}

/** A title has no code spans, and GitLab makes references in it too. */
export const plainTitle = (text: string): string =>
  text.replace(/[^\p{L}\p{N} ._/,()'-]/gu, '_').slice(0, 250);

export function pagesOf(job: CiJob, what: string, sections: readonly Section[]): Pages {
  const cut = '**This is cut to fit.**';
  const rest = runLink(job, job.runner.words.summary);
  return {
    post: (bytes) => pageWithin(sections, bytes, `${cut} The full ${what} is in ${rest}.`),
    summary: (bytes) => pageWithin(sections, bytes, `${cut} The job's log has all of it.`),
  };
}

export function annotationsOf({ root }: CiJob, diagnostics: readonly Diagnostic[]): Annotation[] {
  return tidyDiagnostics(diagnostics).map(({ severity, message, position }) => ({
    severity,
    message: printable(message),
    position: position && { ...position, file: printable(pathWithin(root, position.file)) },
  }));
}

export function diagnosticsSection(job: CiJob, diagnostics: readonly Diagnostic[]): Section {
  const items = annotationsOf(job, diagnostics).map(({ severity, message, position }) => {
    const place = position ? ` at ${markdownCode(`${position.file}:${position.line}`)}` : '';
    return `- **${severity === 'error' ? 'Error' : 'Warning'}**${place}: ${markdownText(message)}`;
  });
  return { rank: 1, items };
}
