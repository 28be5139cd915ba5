import { findExperiment, planStudy, shippedExperiments } from '../src';

test.each([...shippedExperiments().keys()])(
  'every combination of the experiment %s is valid',
  async (name) => {
    const warnings = [];
    const { runs } = await planStudy(findExperiment(name), 'out', (message) =>
      warnings.push(message),
    );
    expect(runs.length).toBeGreaterThan(1);
    expect(warnings).toEqual([]);
  },
);
