import { RingfenceError } from '../../model/problems.js';
import type { PipelineProject, PipelineWriter } from '../pipelines.js';

const jobs = ['plan', 'apply', 'drift', 'expire', 'sync', 'scan', 'unlock'];
const action = '.github/actions/ringfence';

function workflow(project: PipelineProject, job: string): string {
  const { name, folder, secrets, directorySecrets } = project;
  return project
    .template(`${job}.yml`)
    .replace(/PROJECT_NAME|PROJECT_FOLDER|^ *PROJECT_SECRET.*\r?\n/gm, (found) => {
      if (found === 'PROJECT_NAME') return name;
      if (found === 'PROJECT_FOLDER') return JSON.stringify(folder);
      const wanted = job === 'sync' ? directorySecrets : secrets;
      return wanted.map((secret) => found.replaceAll('PROJECT_SECRET', secret)).join('');
    });
}

export const githubPipelines: PipelineWriter = {
  packedPath: `${action}/ringfence.tgz`,
  pipelinesOf(project) {
    if (project.folder.includes('${{'))
      throw new RingfenceError('a workflow would run the "${{" in this folder\'s name. Rename the folder.');
    return {
      jobs: jobs.map((job) => [`.github/workflows/${project.name}-${job}.yml`, workflow(project, job)]),
      shared: [[`${action}/action.yml`, project.template('action.yml')]],
      notes: [],
    };
  },
  lackingIn: (text, wanted, secret) =>
    wanted.includes(`secrets.${secret} `) && !text.includes(secret)
      ? `Add this under its env: ${secret}: \${{ secrets.${secret} }}`
      : undefined,
};
