export interface KnownApplication {
  readonly name: string;
  /** What Cisco's guides and releases also call it. */
  readonly aliases: readonly string[];
  /** Its resources are allowed or not, rather than read or updated. */
  readonly allows?: boolean;
}

export const applications = {
  administration: {
    name: 'Cisco Call Manager Administration',
    aliases: [
      'Cisco Unified Communications Manager Administration',
      'Cisco Unified CM Administration',
      'CUCM Administration',
    ],
  },
  serviceability: {
    name: 'Cisco Call Manager Serviceability',
    aliases: ['Cisco Unified Serviceability', 'Cisco Unified Serviceability and Real-Time Monitoring Tool'],
  },
  cti: { name: 'Cisco Computer Telephone Interface (CTI)', aliases: ['CTI'], allows: true },
  axl: { name: 'Cisco Call Manager AXL Database', aliases: ['AXL database API', 'AXL'], allows: true },
  mobility: { name: 'Cisco Extension Mobility', aliases: ['Extension Mobility'], allows: true },
  selfCare: {
    name: 'Cisco Call Manager End User',
    aliases: ['Cisco Unified Communications Self Care Portal', 'Self Care Portal', 'User Options'],
  },
  reporting: { name: 'Cisco Unified Reporting', aliases: [] },
  analyzer: {
    name: 'Cisco Call Manager Dialed Number Analyser',
    aliases: [
      'Dialed Number Analyzer',
      'Dialed Number Analyser',
      'Cisco Call Manager Dialed Number Analyzer',
    ],
  },
  car: {
    name: 'Cisco Call Manager CDR Analysis and Reporting',
    aliases: ['Cisco Unified Communications Manager CDR Analysis and Reporting (CAR)', 'CAR'],
  },
  presence: {
    name: 'Cisco Call Manager IM and Presence Administration',
    aliases: ['Cisco Unified CM IM and Presence Administration'],
  },
  presenceReporting: {
    name: 'Cisco Call Manager IM and Presence Reporting',
    aliases: ['Cisco Unified CM IM and Presence Reporting'],
  },
} satisfies Record<string, KnownApplication>;

export type ApplicationId = keyof typeof applications;

/** The resources that Cisco's guides name. That a standard role holds any other is inferred. */
export const documentedResources: Partial<Record<ApplicationId, readonly string[]>> = {
  administration: ['Application User Web Pages', 'Phone web pages', 'User and Phone add', 'User web pages'],
  axl: ['AXL Database API'],
};
