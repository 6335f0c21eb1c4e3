import type { Environment } from '../model/backend.js';
import type { Runner } from './forge.js';
import { githubRunner } from './github/runner.js';
import { gitlabRunner } from './gitlab/runner.js';

/** GitHub is also what any other CI talks to, unless it has been given GitLab's variables. */
export function runnerOf(env: Environment): Runner {
  const gitlab = env.GITLAB_CI === 'true' || (Boolean(env.CI_API_V4_URL) && !env.GITHUB_REPOSITORY);
  return gitlab ? gitlabRunner(env) : githubRunner(env);
}
