// `npm run bench [-- PART...]`: generates projects, times whole processes and prints a Markdown table.
import { cpSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { counted, grouped } from '../../src/model/names.js';
import { startCucm } from '../simulators/cucm/index.js';
import { startUcware } from '../simulators/ucware/index.js';
import { startUnity } from '../simulators/unity/index.js';
import { dimensions, policySite } from './dimensions.js';
import { measureHistory, measurePushes } from './history.js';
import {
  everyoneOverEveryone,
  liveManifests,
  manyMembers,
  manyObjects,
  people,
  writeProject,
} from './inputs.js';
import { pastLimits } from './limits.js';
import { byProcessor, here, medians, ringfence, timed } from './measure.js';
import { growth, memory, ratio, row, target, time } from './table.js';
import { writeTeamSite } from './teams.js';

const root = mkdtempSync(join(tmpdir(), 'ringfence-bench-'));
const folder = (name) => join(root, name.replace(/\W+/g, '-'));

const noOp = (cwd, env?) => () => ringfence('plan --detailed-exitcode', { cwd, env });
const changes = (cwd) => () => ringfence('plan --detailed-exitcode', { cwd, code: 2 });
const baseline = (cwd) => () => timed([here('baseline.cjs')], { cwd });
const scan = (cwd, env?) => () => ringfence('scan', { cwd, env, code: [0, 2] });

async function apply(cwd) {
  await ringfence('apply --auto-approve', { cwd });
  return cwd;
}

const applied = (name, system, documents) => apply(writeProject(folder(name), system, documents));

/** A plan of other manifests against the state of `cwd`, which must show `expected`. */
function edited(cwd, system, documents, expected) {
  cpSync(cwd, `${cwd}-edited`, { recursive: true });
  const plan = changes(writeProject(`${cwd}-edited`, system, documents));
  return async () => {
    const run = await plan();
    if (!run.stdout.includes(expected)) throw new Error(`The plan does not show "${expected}".`);
    return run;
  };
}

const grow = (name) => async () => {
  for (const [what, size, write] of dimensions[name]) {
    const [small, large] = await medians(
      3,
      ...[size, size * 10].map((n) => changes(write(folder(`${what} ${n}`), n))),
    );
    growth(`${grouped(size)} to ${grouped(size * 10)} ${what}`, large, small);
  }
};

const parts = {
  async objects() {
    const cwd = await applied('small', 'cucm', manyObjects(10_000));
    const [plan, parse] = await medians(7, noOp(cwd), baseline(cwd));
    ratio('No-op plan, 10,000 objects', plan, 'the baseline', parse, 0.5);
    const [first] = await medians(3, () => {
      rmSync(join(cwd, '.ringfence'), { recursive: true });
      return ringfence('apply --auto-approve', { cwd });
    });
    ratio('First apply, 10,000 objects', first, 'the baseline', parse);
  },
  async large() {
    const cwd = await applied('large', 'cucm', manyObjects(100_000));
    const [plan, parse] = await medians(3, noOp(cwd), baseline(cwd));
    ratio('No-op plan, 100,000 objects', plan, 'the baseline', parse, 0.4);
    row('Its peak memory', memory(plan), '', target('300 MiB', plan.mib < 300));
  },
  async examples() {
    const cwd = folder('examples');
    cpSync(here('../../examples'), cwd, { recursive: true, filter: (path) => !path.endsWith('.ringfence') });
    const [plan, node] = await medians(9, changes(cwd), () => timed(['-e', '0'], { cwd }));
    ratio('`plan` on the examples', plan, '`node -e 0`', node);
  },
  async access() {
    const site = (level) => manyMembers(100_000, 500, level);
    const cwd = await applied('members', 'cucm', site('read'));
    const [edit, still, scanned] = await medians(
      3,
      edited(cwd, 'cucm', site('update'), '100,000 people'),
      noOp(cwd),
      scan(cwd),
    );
    ratio('Role edit that reaches 100,000 users in 500 groups', edit, 'the no-op plan', still);
    ratio('`scan` of those users', scanned, 'the no-op plan', still, 1.5);
    const staff = await applied('grant', 'ucware', everyoneOverEveryone(5000, false));
    const [grant, idle] = await medians(
      5,
      edited(staff, 'ucware', everyoneOverEveryone(5000, true), '5,000 people'),
      noOp(staff),
    );
    ratio('5,000 UCware users gain a grant over all users', grant, 'the no-op plan', idle);
  },
  async 'many-policies'() {
    const cwd = await applied('one-policy', 'ucware', policySite(1));
    cpSync(cwd, folder('many-policies'), { recursive: true });
    const [many, one] = await medians(
      5,
      noOp(writeProject(folder('many-policies'), 'ucware', policySite(100))),
      noOp(cwd),
    );
    ratio('100 policies over 40,000 people', many, 'one policy', one, 1.5);
  },
  async 'nested-teams'() {
    const sites = [
      await apply(writeTeamSite(folder('teams'))),
      await apply(writeTeamSite(folder('flat'), { writtenOut: true })),
    ];
    const [teams, flat] = await medians(5, ...sites.map((cwd) => noOp(cwd)));
    ratio('No-op plan, 100,000 people in 2,000 nested teams', teams, 'the site written out', flat, 1.3);
  },
  ...Object.fromEntries(Object.keys(dimensions).map((name) => [name, grow(name)])),
  async history() {
    const { timings, verifyProcesses } = await measureHistory(folder('history'), { rounds: 3 });
    for (const { work, short, long } of timings)
      growth(`${work}, 1,000 to 100,000 log entries`, long, short, 2);
    const { short, long } = verifyProcesses;
    row(
      '`log --verify`, 100,000 entries',
      `${long} Git processes`,
      `${short} for 1,000`,
      target('no more', long <= short),
    );
  },
  async pushes() {
    const { pushes, onBranch, inFolder } = await measurePushes(folder('pushes'));
    const against = `${time(onBranch)}, and ${time(inFolder)} with a folder`;
    row(
      '200 live changes, with the store on a branch',
      `${pushes} pushes`,
      against,
      target('10 pushes', pushes <= 10),
    );
  },
  async live() {
    for (const [system, start] of Object.entries({
      cucm: startCucm,
      unity: startUnity,
      ucware: startUcware,
    })) {
      const simulator = await start({ latencyMs: 20 });
      simulator.addUsers(people(20_000));
      const { url, username, password, ca } = simulator;
      const backend = { type: 'live', url, username, passwordEnv: 'PASSWORD', caFile: 'ca.pem' };
      const [cwd, env] = [
        writeProject(folder(system), system, liveManifests[system], { backend }),
        { PASSWORD: password },
      ];
      writeFileSync(join(cwd, 'ca.pem'), ca);
      const counting = (job) => async () => {
        const before = simulator.requests.length;
        return { ...(await job()), requests: simulator.requests.length - before };
      };
      try {
        await ringfence('apply --auto-approve', { cwd, env });
        const [plan, scanned] = await medians(3, counting(noOp(cwd, env)), counting(scan(cwd, env)));
        row(
          `Live no-op plan, ${system} simulator, 20,000 users`,
          time(plan),
          counted(plan.requests, 'request'),
          'none',
        );
        row(
          'Its `scan`',
          time(scanned),
          counted(scanned.requests, 'request'),
          target('no more requests', scanned.requests <= plan.requests),
        );
      } finally {
        await simulator.close();
      }
    }
  },
  async limits() {
    const caps = { node: ['--max-old-space-size=300'], timeout: 20_000 };
    for (const [what, write] of Object.entries(pastLimits)) {
      const cwd = folder(`past ${what}`);
      const run = await ringfence(write(cwd) ?? 'validate', {
        cwd,
        env: { PASSWORD: 'unused' },
        code: 1,
        ...caps,
      });
      if (!/the limit of|at most \d+ MiB/.test(run.stderr))
        throw new Error(`Refused ${what} for another reason: ${run.stderr.slice(0, 500)}`);
      row(`Refusing ${what}`, time(run), memory(run), target('2 s, 300 MiB', run.ms < 2000 && run.mib < 300));
    }
  },
};

try {
  const wanted = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(parts);
  const unknown = wanted.find((name) => !Object.hasOwn(parts, name));
  if (unknown)
    throw new Error(`There is no part "${unknown}". The parts are: ${Object.keys(parts).join(', ')}.`);
  const clock = byProcessor ? 'processor time' : 'elapsed time';
  console.log(`Node.js ${process.version}, ${cpus().length} cores of ${cpus()[0].model}, ${clock}\n`);
  row('Work', 'Measured', 'Against', 'Target');
  row('---', '---', '---', '---');
  for (const name of wanted) await parts[name]();
} finally {
  if (process.env.KEEP_INPUTS) console.log(`\nThe inputs are in ${root}`);
  else rmSync(root, { recursive: true });
}
