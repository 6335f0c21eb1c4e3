import { child, tag } from '../xml.js';
import { addressed, braced, type Call, describe, type Operation, requiredText } from './call.js';
import { AxlFault, notFound } from './fault.js';
import { OVERLAP_ENCODINGS, OVERLAP_PARAMETER } from './options.js';

const SCOPE = { processNodeName: 'EnterpriseWideData', service: 'Enterprise Wide' };

function addressedParameter(call: Call) {
  const inScope = Object.entries(SCOPE).every(([name, value]) => child(call.request, name)?.text === value);
  if (!inScope && !child(call.request, 'uuid')) throw notFound('Service Parameter');
  const row = addressed(call, 'processconfig', 'paramname', 'name', 'Service Parameter');
  const encoding = row.paramname === OVERLAP_PARAMETER ? (call.options.overlapEncoding ?? 'choice') : 'T/F';
  return { row, ...OVERLAP_ENCODINGS[encoding] };
}

export const PARAMETER_OPERATIONS: Record<string, Operation> = {
  getServiceParameter(call) {
    const { row, valueType } = addressedParameter(call);
    return describe(call, 'serviceParameter', row, {
      processNodeName: tag('processNodeName', SCOPE.processNodeName),
      name: tag('name', row.paramname),
      service: tag('service', SCOPE.service),
      value: tag('value', row.paramvalue),
      valueType: tag('valueType', valueType),
    });
  },

  updateServiceParameter(call) {
    const { row, minimum, maximum } = addressedParameter(call);
    if (call.mischief.ignoredField === 'value') return braced(row);
    const value = requiredText(call.request, 'value');
    if (value !== minimum && value !== maximum) throw new AxlFault(5007, `Item not valid: value ${value}`);
    call.db.run('UPDATE processconfig SET paramvalue = ? WHERE pkid = ?', value, String(row.pkid));
    return braced(row);
  },
};
