import file from '../../../../schemas/unity/UserList.json' with { type: 'json' };
import { loadSchema } from '../../../model/schema.js';
import type { VendorTable } from '../../../model/vendor-table.js';

/** The Bulk Administration Tool's columns that no manifest has a field for, from Cisco's export of users. */
// prettier-ignore
const bulkColumns = [
  'Address', 'Alt(First|Last)Names', 'BillingId', 'Building', 'City', 'Country', 'Department', 'EmailAddress',
  'MailName', 'EmployeeId', 'EnhancedSecurityAlias', 'Initials', 'Language', 'Manager', 'PostalCode', 'State',
  'TimeZone', 'Title', 'ClientMatterCode', 'ForcedAuthorizationCode', 'ListInDirectory', 'MaxMsgLen',
  '(Standard|Closed)?(Transfer(Type|Rings|Extension|Action)|RnaAction)', 'MWIExtension',
  '(MWI)?MediaSwitchDisplayName', 'PlayPostGreetingRecording', 'PostGreetingRecordingDisplayName',
  'CreateSmtpProxyFromCorp', '\\w+_(HomePhone|WorkPhone|MobilePhone|Pager|TextPager\\d+|HTML)',
  'Extension_Alt\\d+(_Partition)?', 'CcmId', '(Email|Voicemail|Fax|DeliveryReceipt)Action', 'RelayAddress',
  'SmtpProxyAddresses', 'LdapCcmUserId', 'CorporatePhoneNumber', 'CrossServerTransferExtension', 'FailureReason',
];

export const userList: VendorTable = {
  name: 'UserList',
  schema: loadSchema(file),
  kind: 'User',
  nameHeadings: ['alias', 'name', 'user', 'username', 'user id'],
  headings: {
    DtmfAccessId: 'extension',
    TemplateAlias: 'template',
    CosDisplayName: 'classOfService',
    'user template': 'template',
    'given name': 'firstName',
    surname: 'lastName',
  },
  vendor: {
    columns: new RegExp(`^(${bulkColumns.join('|')})$`, 'i'),
    skipped: 'junk',
    empty: { mark: '%null%', fields: ['firstName', 'lastName'] },
  },
};
