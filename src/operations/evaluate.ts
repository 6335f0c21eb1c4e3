import type { Evaluation, Holding, Source } from '../model/evaluation.js';
import { whole } from '../model/extent.js';
import type { Holding as Old } from '../model/legacy-access.js';
import { remembered } from '../model/memo.js';
import { everyName, oneName, someNames } from '../model/name-sets.js';
import type { State } from '../model/state.js';
import type { Target } from '../project/project.js';

export function evaluate({ system, config }: Target, state: State, other?: State): Evaluation {
  if (system.evaluate) return system.evaluate(state, config, other);
  const model = system.access?.(state, other);
  if (!model) throw new Error(`${system.name} has no evaluator`);
  const holding = remembered((old: Old): Holding => {
    const { object, preposition, over } = old;
    const extent = over
      ? someNames(over, { object, group: true })
      : object === undefined
        ? everyName({})
        : oneName(object, { object, preposition });
    return { ...old, extent };
  });
  const sources = remembered((list: readonly Old[]): Source[] => [
    { through: [], holdings: list.map(holding) },
  ]);
  return {
    people: () => model.subjects(),
    subjectsNamed: (name) => [model.findSubject(name) ?? []].flat(),
    sourcesOf: (subject) => sources(model.holdings(subject)),
    groups: () => model.groups().map((group) => ({ ...group, sources: () => sources(group.holdings) })),
    read(permission, object) {
      const { label, doubt, nearMiss } = model.ask(permission, object);
      return [
        {
          label,
          doubt,
          nearMiss,
          wants: [{ permission, extent: object === undefined ? undefined : oneName(object) }],
        },
      ];
    },
    administrator: () => ({
      label: 'administrator',
      wants: [{ permission: 'administrator', extent: whole }],
    }),
    remarks: () => model.findings(),
  };
}
