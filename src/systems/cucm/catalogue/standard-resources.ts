// The resources that fit Cisco's description of each standard role, in the System Guide's "Roles and User
// Groups". Cisco does not list them, so a server's roles may hold more.
const names = (list: string): string[] => list.split(', ');
const pages = (topics: string): string[] => names(topics).map((topic) => `${topic} web pages`);

export const managedResources = {
  Feature: [
    ...pages('Call Park, Call Pickup, Meet Me, Message Waiting, Phone Services'),
    ...pages('Voice Mail Pilot, Voice Mail Port, Voice Mail Profile'),
    ...names('CMC Info, Fac Info'),
  ],
  Gateway: pages('Gate Keeper, Gateway, Trunk'),
  Phone: [
    ...pages('CTI Route Point, Default Device Profile, Directory Number, Firmware Load'),
    ...pages('Phone, Phone Button Template, Softkey Template'),
    'BLF Speeddial',
  ],
  'Route Plan': [
    ...pages('Application Dial Rules, Calling Search Space, Line Group, Route Partition, Route Filter'),
    ...pages('Route Group, Route Pattern, Route Plan Report, Translation Pattern'),
    ...names('Dial Rules Info, Dial Rule Pattern Info, Hunt List, Hunt Pilot, Route List'),
    ...names('Time Period, Time Schedule'),
  ],
  Service: [
    ...pages('Annunciator, Conference Bridge, Media Resource Group, Media Resource Group List'),
    ...pages('Media Termination Point, MOH Audio Source, MOH Server, Transcoder'),
  ],
  System: [
    ...pages('AAR Group, CallManager, CallManager Group, Date/Time Group, Device Default, Device Pool'),
    ...pages('Enterprise Parameters, Location, Plugin, Server, SRST'),
    ...names('NTP Server, Phone Security Profile, SCCP Security Profile'),
    ...names('SIP Phone Security Profile, SIP Trunk Security Profile'),
  ],
  'User Privilege': ['Application User Web Pages'],
} satisfies Record<string, readonly string[]>;
