// Applies a project's changes unattended, unless they need a person's eyes. Run it in the project's folder.
import { apply, load, plan, scan, type TargetPlan } from 'ringfence';

function objections({ name, access, weakens, findings }: TargetPlan): string[] {
  const gains = access.filter(({ change, sensitive, implied }) => change === 'gain' && sensitive && !implied);
  return [
    ...gains.map(({ subjects, permission }) => `${subjects.join(', ')} would gain ${permission}`),
    ...weakens.map(({ name: object, field }) => `${field} of ${object} would weaken`),
    ...findings.added.map(({ message }) => message),
  ].map((text) => `${name}: ${text}`);
}

const project = await load();
const next = await plan(project);
const found = next.targets.flatMap(objections);
if (found.length > 0) {
  console.log(['This needs a review:', ...found].join('\n  '));
  process.exitCode = 2;
} else {
  const results = await apply(project, next);
  const { targets } = await scan(project);
  const changed = results.filter(({ run }) => run !== undefined).length;
  console.log(`Targets changed: ${changed}. Findings: ${targets.flatMap(({ findings }) => findings).length}.`);
}
