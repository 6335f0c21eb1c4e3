import * as cucmModel from './cucm/model.js';
import * as cucmServer from './cucm/server.js';
import * as cucmSites from './cucm/sites.js';
import * as cucmWords from './cucm/words.js';
import * as ucwareModel from './ucware/model.js';
import * as ucwareServer from './ucware/server.js';
import * as ucwareSites from './ucware/sites.js';
import * as ucwareWords from './ucware/words.js';
import * as unityModel from './unity/model.js';
import * as unityServer from './unity/server.js';
import * as unitySites from './unity/sites.js';
import * as unityWords from './unity/words.js';

export const systems = [
  { name: 'cucm', model: cucmModel, sites: cucmSites, words: cucmWords, server: cucmServer },
  { name: 'unity', model: unityModel, sites: unitySites, words: unityWords, server: unityServer },
  { name: 'ucware', model: ucwareModel, sites: ucwareSites, words: ucwareWords, server: ucwareServer },
];
