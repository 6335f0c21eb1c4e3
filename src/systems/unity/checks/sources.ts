const security = 'Security Guide for Cisco Unity Connection';

export const sources = {
  tollFraud: `${security} 15, "Preventing Toll Fraud"`,
  credentials: `${security} 12.x, "Passwords, PINs, and Authentication Rule Management"`,
  accounts: `${security} 15, "Securing Administration and Services Accounts"`,
  messages: `${security} 14, "Securing User Messages"`,
  administration: 'System Administration Guide for Cisco Unity Connection 15',
  technotes: 'Cisco technical notes 119337 and 117554',
  numbering: 'the North American Numbering Plan',
  common: 'Common practice',
} as const;

export const leastPrivilege = 'NIST 800-53 AC-6';
