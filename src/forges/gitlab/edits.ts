import { unless } from '../failures.js';
import type { Edit, Post } from '../forge.js';
import type { Api } from './api.js';

interface Note {
  readonly id: string;
  readonly lastEditedAt: string | null;
  readonly lastEditedBy: { readonly username: string } | null;
}

interface Notes {
  readonly nodes: readonly (Note | null)[];
  readonly pageInfo?: { readonly hasNextPage: boolean; readonly endCursor: string };
}

const fields = 'id lastEditedAt lastEditedBy { username }';
const mostPages = 200;

/** One request, but GitLab calls this query an experiment, which any release may drop. */
async function byId(api: Api, { node: id }: Post): Promise<Note | undefined> {
  const query = `query($id: NoteID!) { note(id: $id) { ${fields} } }`;
  return (await api.query<{ note?: Note | null }>(query, { id }))?.note ?? undefined;
}

async function byRequest(api: Api, { node }: Post, path: string, iid: string): Promise<Note | undefined> {
  const query = `query($path: ID!, $iid: String!, $after: String) { project(fullPath: $path) { mergeRequest(iid: $iid) { notes(after: $after) { nodes { ${fields} } pageInfo { hasNextPage endCursor } } } } }`;
  type Reply = { project?: { mergeRequest?: { notes: Notes } | null } | null };
  // A note that has been answered changes its class, and so the middle of its ID.
  const numberOf = (id = ''): string | undefined => id.split('/').at(-1);
  for (let page = 0, after: string | undefined; page < mostPages; page++) {
    const notes = (await api.query<Reply>(query, { path, iid, after }))?.project?.mergeRequest?.notes;
    const note = notes?.nodes.find((one) => numberOf(one?.id) === numberOf(node));
    if (note || !notes?.pageInfo?.hasNextPage) return note ?? undefined;
    after = notes.pageInfo.endCursor;
  }
  return undefined;
}

/** Only GraphQL says who edited a note. Without it, only a note that was never touched is known to be its author's. */
export async function lastEdit(
  api: Api,
  path: string | undefined,
  request: number,
  post: Post,
): Promise<Edit | undefined> {
  const { author, createdAt, updatedAt } = post;
  const unlessUnknown = unless('missing', 'refused', 'read-only');
  const note =
    (await byId(api, post).catch(unlessUnknown)) ??
    (path ? await byRequest(api, post, path, String(request)).catch(unlessUnknown) : undefined);
  if (note === undefined) return updatedAt === createdAt ? undefined : { at: updatedAt };
  const [editor, at] = [note.lastEditedBy?.username, note.lastEditedAt ?? updatedAt];
  // GitLab's models put the ghost user in the place of an editor that a note does not have.
  if (editor === undefined || (/^ghost\d*$/.test(editor) && Date.parse(at) <= Date.parse(createdAt)))
    return undefined;
  return { at, byAuthor: editor === author };
}
