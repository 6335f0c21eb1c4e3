import fc from 'fast-check';
import { CTI, group, LOGIN, overlap, PHONES, role, SUPER_USERS, user, USERS } from './documents.js';

const roleNames = ['Help Desk', `O'Neil & "Sons" <100%> #1`, 'ヘルプ デスク', '__proto__'];
const groupNames = ['Help Desk', '0123', 'Geschäftsführung', 'a/b: *c', 'constructor'];
const standardGroups = [SUPER_USERS, 'Standard CCM Read Only', 'Standard CTI Enabled'];
const standardRoles = [
  LOGIN,
  'Standard CCMADMIN Read Only',
  'Standard CCM Phone Management',
  'Standard AXL API Access',
];
const people = ['ana', 'bo', 'no', '+4930123', "o'hara", '山田'];

const some = (values) => fc.shuffledSubarray(values);
const levels = (resources, ...words) =>
  fc.dictionary(fc.constantFrom(...resources), fc.constantFrom(...words));
const pages = [PHONES, USERS, 'User and Phone add', 'Role web pages', 'Site web pages'];
const description = fc.record(
  { description: fc.constantFrom('', 'null', 'Adds <phones> & users') },
  { requiredKeys: [] },
);

const roleOf = (name, earlier) =>
  fc.oneof(
    fc
      .tuple(levels(pages, 'read', 'update'), description)
      .map(([privileges, spec]) => role(name, privileges, spec)),
    levels(['CTI Application', 'CTI Application (bit 4)', 'CTI Call Recording'], 'allow').map((privileges) =>
      role(name, privileges, { application: CTI }),
    ),
    levels(pages, 'read', 'none').map((privileges) =>
      role(name, privileges, { copyOf: 'Standard CCM Phone Management' }),
    ),
    fc.constantFrom('Standard AXL API Access', ...earlier).map((copyOf) => role(name, {}, { copyOf })),
  );

// Users keep rank 1 or 2 and every group admits rank 2, so any draw can follow any other.
const membership = {
  members: some(people),
  applicationUsers: some(['ticket-bot', 'ana']),
  minimumRank: fc.constantFrom(2, 3, 10),
};

export const projects = fc
  .record({
    roles: some(roleNames),
    groups: some(groupNames),
    standard: some(standardGroups),
    ranked: some(people),
  })
  .chain(({ roles, groups, standard, ranked }) =>
    fc.tuple(
      fc.constantFrom('maximum', 'minimum').map(overlap),
      ...roles.map((name, index) => roleOf(name, roles.slice(0, index))),
      ...ranked.map((name) => fc.constantFrom(1, 2).map((rank) => user(name, rank))),
      ...groups.map((name) =>
        fc
          .record(
            { ...membership, roles: some([...roles, ...standardRoles]) },
            { requiredKeys: ['minimumRank'] },
          )
          .map((spec) => group(name, { ...spec })),
      ),
      ...standard.map((name) => fc.record(membership).map((spec) => group(name, { ...spec }))),
    ),
  );
