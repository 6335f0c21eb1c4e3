import { LOGIN, PHONES, group, role } from '../cucm/documents.js';

export const desk = (...members) => ({
  'cucm/desk.yaml': [group('Desk', { roles: ['Phones', LOGIN], members })],
});
export const phones = (level) => ({ 'cucm/role.yaml': [role('Phones', { [PHONES]: level })] });
export const team = (name, ...members) => ({ [`cucm/${name}.yaml`]: [group(name, { members })] });

/** A help desk of one. */
export const start = { ...phones('read'), ...desk('ana') };
