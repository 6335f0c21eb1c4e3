import type { PipelineWriter } from '../pipelines.js';

const main = '.gitlab-ci.yml';

/** One word for a shell, as one YAML value. */
const enter = (folder: string): string => JSON.stringify(`cd './${folder.replaceAll("'", `'\\''`)}'`);

export const gitlabPipelines: PipelineWriter = {
  packedPath: '.gitlab/ringfence/ringfence.tgz',
  pipelinesOf(project) {
    const { name, folder } = project;
    const text = project
      .template('gitlab-ci.yml')
      .replace(/PROJECT_NAME|ENTER_FOLDER/g, (found) => (found === 'PROJECT_NAME' ? name : enter(folder)));
    const existing = project.existing(main);
    if (existing === undefined || existing.includes(`\n${name}-apply:`))
      return { jobs: [[main, text]], shared: [], notes: [] };
    // A repository has one such file, and this one is the user's or another project's.
    const path = `.gitlab/${name}.yml`;
    const note = `${main} was left as it is. Add this to it: include: [{ local: ${path} }]`;
    return { jobs: [[path, text]], shared: [], notes: existing.includes(path) ? [] : [note] };
  },
};
