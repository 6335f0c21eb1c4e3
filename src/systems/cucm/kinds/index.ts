import parametersSchema from '../../../../schemas/cucm/EnterpriseParameters.json' with { type: 'json' };
import userSchema from '../../../../schemas/cucm/User.json' with { type: 'json' };
import type { Kind } from '../../../model/kind.js';
import { loadSchema } from '../../../model/schema.js';
import { parametersName } from '../cluster.js';
import { credentialPolicy } from './credential-policy.js';
import { role } from './role.js';
import { userGroup } from './user-group.js';

const user: Kind = {
  name: 'User',
  schema: loadSchema(userSchema),
  people: true,
  editOnly: true,
  fixedName: 'ringfence sets only the rank of a CUCM user',
};

const enterpriseParameters: Kind = {
  name: 'EnterpriseParameters',
  schema: loadSchema(parametersSchema),
  editOnly: true,
  aliases: { 'Enterprise Parameters': parametersName, 'Enterprise Parameters Configuration': parametersName },
  fixedName: 'a cluster has one set of enterprise parameters',
};

export const kinds: readonly Kind[] = [role, user, userGroup, enterpriseParameters, credentialPolicy];
