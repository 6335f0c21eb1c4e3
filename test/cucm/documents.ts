export const ADMINISTRATION = 'Cisco Call Manager Administration';
export const CTI = 'Cisco Computer Telephone Interface (CTI)';
export const LOGIN = 'Standard CCM Admin Users';
export const SUPER_USERS = 'Standard CCM Super Users';
export const PHONES = 'Phone web pages';
export const USERS = 'User web pages';

const doc = (kind, name, spec, metadata = {}) => ({
  apiVersion: 'cucm/v1',
  kind,
  metadata: { name, ...metadata },
  spec,
});

export const role = (name, privileges, spec = {}, metadata = {}) =>
  doc(
    'Role',
    name,
    { ...('copyOf' in spec ? {} : { application: ADMINISTRATION }), privileges, ...spec },
    metadata,
  );
export const group = (name, spec, metadata = {}) => doc('UserGroup', name, spec, metadata);
export const user = (name, rank) => doc('User', name, { rank });
export const policy = (name, spec, metadata = {}) => doc('CredentialPolicy', name, spec, metadata);
export const overlap = (value) => doc('EnterpriseParameters', 'cluster', { overlappingPrivileges: value });

/** The worked example of Cisco's System Guide. */
export const helpDesk = [
  role('Help Desk', { [PHONES]: 'update', [USERS]: 'update' }, { description: 'Adds phones and users' }),
  group('Help Desk', { roles: ['Help Desk', LOGIN], members: ['ana', 'bo'] }),
];
