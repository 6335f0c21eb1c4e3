import schema from '../../../../schemas/cucm/Role.json' with { type: 'json' };
import type { Kind, Manifest, Preparation } from '../../../model/kind.js';
import { didYouMean, listed } from '../../../model/names.js';
import { loadSchema } from '../../../model/schema.js';
import type { Resource } from '../../../model/state.js';
import { catalogueOf, isDocumented, type Application } from '../catalogue/resources.js';
import { describedAs, roleAliases } from '../catalogue/standard.js';
import { oneLine, rolesOf, type RoleSpec } from '../cluster.js';
import { bitOf, privilegeFields, privilegesOf, type Privilege } from '../privileges.js';
import { addListed, identity, isAsHeld } from './role-privileges.js';
import { checkRoleName } from './slips.js';

type Context = Preparation<RoleSpec>;

function sourceOf(copyOf: string, context: Context): Resource<RoleSpec> | undefined {
  const roles = rolesOf(context.state);
  const source = roles.get(context.spell('Role', copyOf) ?? copyOf);
  if (!source) {
    const fix = didYouMean(copyOf, roles.keys(), 'Name a standard or a declared role.');
    context.missing(['copyOf'], `there is no role "${copyOf}" to copy. ${fix}`);
  }
  return source;
}

function copied(source: Resource<RoleSpec>, home: Application | undefined, context: Context): Privilege[] {
  const catalogue = catalogueOf(context.state);
  const all = privilegesOf(source.spec, catalogue);
  const ofHome = all.filter(({ application }) => application === home);
  const partlyKnown = !catalogue.complete && (describedAs(source)?.extent ?? 'listed') !== 'listed';
  const inferred =
    !catalogue.complete && source.builtIn && !all.every((one) => isDocumented(one.application, one.resource));
  if (all.length > 0 && ofHome.length === 0) {
    const message = `"${source.name}" is a role of ${source.spec.application}, and so is a copy of it. Leave application out.`;
    context.error(['application'], message);
  } else if (partlyKnown || inferred) {
    const message = `Cisco does not publish the resources of "${source.name}", so this copy holds only what is inferred from its description. On a live target or its snapshot, the server's own list is copied.`;
    context.warn(['copyOf'], message);
  } else if (source.builtIn && all.length === 0) {
    const message = `"${source.name}" has no resources, so a copy of it gives nothing. Put the role itself in the group.`;
    context.warn(['copyOf'], message);
  }
  // Some standard roles span applications, which CUCM's role window cannot show for a custom role.
  return source.builtIn ? ofHome : all;
}

/** A server's bits that have no name stay until a manifest drops them. A copy's CTI actions follow its source. */
function keptBits(
  manifest: Manifest<RoleSpec>,
  unnamed: readonly Privilege[],
  context: Context,
): Privilege[] {
  if (context.state.account === undefined || manifest.restores || manifest.additive.includes('privileges'))
    return [];
  const kept = unnamed.filter(
    ({ application, resource }) =>
      bitOf(resource) && !(application.allows && manifest.spec.copyOf !== undefined),
  );
  if (kept.length > 0) {
    const names = listed(kept.map(({ resource }) => `"${resource}"`));
    context.warn(
      ['privileges'],
      `the server's role also has ${names}, and ringfence keeps permission bits that it has no name for. List each with allow, or with none to take it away.`,
    );
  }
  return kept;
}

/** A description that differs from the backend's only in its line breaks is no change. */
function descriptionOf(description: string, had = ''): string {
  return oneLine(had) === oneLine(description) ? had : oneLine(description);
}

function prepare(manifest: Manifest<RoleSpec>, context: Context): RoleSpec {
  const { spec, additive } = manifest;
  const { existing, error } = context;
  if (existing?.builtIn) {
    const message = `"${existing.name}" is a standard role, which cannot be changed. Give this role another name and start it from "copyOf: ${existing.name}".`;
    error([], message);
    return existing.spec;
  }
  checkRoleName(manifest, context);
  const catalogue = catalogueOf(context.state);
  const source = spec.copyOf === undefined ? undefined : sourceOf(spec.copyOf, context);
  const named = spec.application ?? source?.spec.application ?? existing?.spec.application;
  const home = catalogue.application(named ?? '');
  if (named !== undefined && !home) {
    const names = catalogue.applications.map((application) => application.name);
    const fix = didYouMean(named, names, `The applications are: ${names.join(', ')}.`);
    context.missing(['application'], `there is no application "${named}". ${fix}`);
  }
  if ((named !== undefined && !home) || (spec.copyOf !== undefined && !source)) return { privileges: {} };

  // Most roles of most plans are as they were.
  const sameWords = spec.description === undefined || spec.description === existing?.spec.description;
  if (existing && home && !source && sameWords && isAsHeld(spec, existing.spec, home)) return spec;

  const privileges = new Map(
    (source ? copied(source, home, context) : []).map((one) => [identity(one), one]),
  );
  const stating = addListed(spec, home, privileges, context);
  const unnamed: Privilege[] = [];
  for (const held of privilegesOf(existing?.spec ?? {}, catalogue)) {
    const wanted = privileges.get(identity(held));
    if (wanted) privileges.set(identity(held), { ...wanted, resource: held.resource });
    else if (!stating.has(identity(held))) unnamed.push(held);
  }
  for (const bit of keptBits(manifest, unnamed, context)) privileges.set(identity(bit), bit);
  // Added privileges join the existing ones, so they are written against the same application.
  const shared = additive.includes('privileges') ? existing?.spec.application : undefined;
  const { application: _, ...rest } = spec;
  return {
    ...rest,
    ...(spec.description !== undefined && {
      description: descriptionOf(spec.description, existing?.spec.description),
    }),
    ...(source && { copyOf: source.name }),
    ...privilegeFields([...privileges.values()], catalogue.application(shared ?? '')),
  };
}

export const role: Kind<RoleSpec> = {
  name: 'Role',
  schema: loadSchema(schema),
  lists: { privileges: { shape: 'map', levels: ['read', 'allow', 'update'] } },
  inputs: ['copyOf'],
  source: 'copyOf',
  aliases: roleAliases,
  maxNameLength: 128,
  prepare,
  exported: ({ builtIn, spec }) => (builtIn ? undefined : spec),
};
