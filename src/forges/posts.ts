import type { Forge, Page, Post } from './forge.js';

/*
 * A comment or issue of ringfence starts with a hidden line that says whose it is:
 * <!-- ringfence/1 TYPE PROJECT TARGETS DATA -->
 */
type PostType = 'plan' | 'result' | 'drift';

/** Whose posts these are. */
export interface Scope {
  /** The path of ringfence.yaml from the top of the repository, which tells its projects apart. */
  readonly project: string;
  /** As given with --target, so that each job of a matrix has its own comment. */
  readonly targets: readonly string[];
}

const projectMark = ({ project }: Scope, type: PostType): string =>
  `<!-- ringfence/1 ${type} ${encodeURIComponent(project)} `;
const scopeMark = (scope: Scope, type: PostType): string =>
  `${projectMark(scope, type)}${scope.targets.map(encodeURIComponent).join() || '*'} `;

export function postText(forge: Forge, scope: Scope, type: PostType, page: Page, data = ''): string {
  const mark = `${scopeMark(scope, type)}${data} -->\n`;
  return mark + page(forge.postLimit - mark.length);
}

export function dataIn({ body }: Post): string {
  return /^<!-- (?:\S+ ){4}(\S*) -->/.exec(body)?.[1] ?? '';
}

/** Anyone can write the hidden line, so only the token's own posts count. */
async function ownPosts(forge: Forge, mark: string, posts: readonly Post[]): Promise<Post[]> {
  const marked = posts.filter(({ body }) => body.startsWith(mark));
  if (marked.length === 0) return [];
  const login = await forge.login();
  return marked.filter(({ author }) => author === login);
}

/** The project's plan comments, whichever targets they were made for. */
export async function planComments(forge: Forge, scope: Scope, request: number): Promise<Post[]> {
  return ownPosts(forge, projectMark(scope, 'plan'), await forge.comments(request));
}

export async function findComment(
  forge: Forge,
  scope: Scope,
  type: PostType,
  request: number,
): Promise<Post | undefined> {
  return (await ownPosts(forge, scopeMark(scope, type), await forge.comments(request))).at(-1);
}

export async function findDriftIssue(forge: Forge, scope: Scope): Promise<Post | undefined> {
  return (await ownPosts(forge, scopeMark(scope, 'drift'), await forge.openIssues()))[0];
}
