import { expect, onTestFinished, test } from 'vitest';
import { startCucm } from '../simulators/cucm/index.js';
import { PLANTED as inCucm } from '../simulators/cucm/lived-in.js';
import { PLANTED as inUcware } from '../simulators/ucware/lived-in.js';
import { allGuards, liveSite } from '../support/project.js';
import { backend, start } from '../ucware/scenarios.js';

const named = (findings) => findings.map(({ check, kind, name }) => `${check} ${kind}/${name}`).sort();

test.each([
  ['cucm', () => startCucm({ livedIn: true }), {}, inCucm],
  ['ucware', () => start({ livedIn: true, username: 'ringfence' }), backend, inUcware],
])(
  'a scan of a lived-in %s finds what was planted, and its pasted fixes clear it',
  async (system, begin, backend, planted) => {
    const server = await begin();
    onTestFinished(server.close);
    const lab = liveSite(system, server, '', { backend });
    const scan = async () =>
      JSON.parse((await lab.run('scan', '--format', 'json')).stdout).targets[0].findings;

    let findings = await scan();
    expect(named(findings)).toEqual(named(planted));

    for (let rounds = process.env.CI ? Infinity : 1; rounds > 0 && findings.length > 0; rounds--) {
      // An object has one manifest, so its fixes are taken one at a time.
      const fixes = [...new Map(findings.map((finding) => [finding.name, finding])).values()];
      lab.write('manifests/site.yaml', fixes.map(({ yaml }) => yaml).join('---\n'));
      await lab.ok('apply', '--auto-approve', ...allGuards);
      // A fix that restates a list leaves out what the object's other fixes take away, and may clear those too.
      const others = named(findings.filter((finding) => !fixes.includes(finding)));
      findings = await scan();
      expect(others).toEqual(expect.arrayContaining(named(findings)));
    }
  },
);
