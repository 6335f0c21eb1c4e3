import { itemTexts } from '../xml.js';
import { NEEDS } from './privileges.js';
import { type Call, CRUD, number, off, on, type Resource, text } from './resource.js';
import { invalid, type Row } from './store.js';

const PATTERNS = 'restrictionpatterns';

/** The rows stay in the order of their creation, so a list is not sorted by sequence. */
const inSequence = ({ store, owner }: Call) =>
  store.list(PATTERNS, owner).sort((one, other) => +one.SequenceNumber! - +other.SequenceNumber!);

const renumber = (patterns: Row[]) => patterns.forEach((row, index) => (row.SequenceNumber = String(index)));

function requireEditable({ store, options }: Call, tableId: string) {
  if (store.rows('restrictiontables').get(tableId)?.Undeletable === 'true' && options.frozenFactoryTables) {
    throw invalid('A factory restriction table cannot be edited');
  }
}

export const RESTRICTION_RESOURCES: Resource[] = [
  {
    path: 'restrictiontables',
    key: 'RestrictionTable',
    methods: CRUD,
    privilege: NEEDS.restrictions,
    fields: {
      DisplayName: text(64),
      MinDigits: number(1, 300, 1),
      MaxDigits: number(1, 300, 40),
      ...off('DefaultBlocked'),
    },
    required: ['DisplayName'],
    unique: ['DisplayName'],
    base: () => ({ Undeletable: 'false' }),
    check: (call, _, before) => before && requireEditable(call, before.ObjectId!),
    created: ({ store }, table) =>
      store.add(
        PATTERNS,
        { NumberPattern: '*', Blocked: 'false', SequenceNumber: '0', _final: '' },
        table.ObjectId,
      ),
  },
  {
    path: `restrictiontables/*/${PATTERNS}`,
    ownerTable: 'restrictiontables',
    ownerField: 'RestrictionTableObjectId',
    key: 'RestrictionPattern',
    methods: CRUD,
    privilege: NEEDS.restrictions,
    fields: { NumberPattern: { accepts: (value) => /^\S{1,40}$/.test(value) }, ...on('Blocked') },
    required: ['NumberPattern'],
    check(call, row, before) {
      requireEditable(call, call.owner);
      if (!before && call.store.rows(PATTERNS, call.owner).size > 50)
        throw invalid('A table takes 50 patterns');
      if ('_final' in row && (row.NumberPattern !== '*' || call.options.frozenFinalPattern)) {
        throw invalid('The final pattern cannot be changed');
      }
    },
    created(call, row) {
      const others = call.store.list(PATTERNS, call.owner).length - 1;
      row.SequenceNumber = String(call.options.newPattern === 'before-last' ? others - 1.5 : -1);
      renumber(inSequence(call));
    },
    checkRemoval(call, row) {
      requireEditable(call, call.owner);
      if ('_final' in row) throw invalid('The final pattern cannot be deleted');
    },
    removed: (call) => renumber(inSequence(call)),
    reorder(call) {
      requireEditable(call, call.owner);
      const patterns = call.store.rows(PATTERNS, call.owner);
      const ids = itemTexts(call.xml, 'ObjectId');
      const order = [...new Set(ids)].flatMap<Row>((id) => patterns.get(id) ?? []);
      if (order.length !== patterns.size || ids.length !== patterns.size) {
        throw invalid('The XML body must name every pattern once');
      }
      if (!('_final' in order.at(-1)!)) throw invalid('The final pattern cannot be moved');
      renumber(order);
    },
  },
];
