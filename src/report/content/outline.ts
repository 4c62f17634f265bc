import { listed, plural } from '../../base/format.js';
import type { Deadline } from '../../engine/deadline.js';
import { unverifiedSettings } from '../../machine/sources.js';
import { isDevice } from '../../machine/target.js';
import { isReplay, targetOf } from '../../results/config/replay.js';
import type { ResultsView } from '../../results/format.js';
import { adviceOf } from '../../results/recommendation.js';
import { answerOf } from '../advice/answer.js';
import { applicationBlocks } from '../advice/application.js';
import { sensitivityTables } from '../advice/sensitivity.js';
import type { Block, Document, Section } from '../document.js';
import { boostNotes } from './boost-note.js';
import { cautionsOf } from './cautions.js';
import { deviceNotes } from './device-tables.js';
import { energyChoice } from './energy-charts.js';
import { framesChoice } from './frame-charts.js';
import { partTerms } from './glossary.js';
import { partitionFigures, partitionTables } from './partition-report.js';
import { queueFigures, queueTables } from './queue-report.js';
import { commandLine, repeatArguments } from './repeat-command.js';
import { figuresTables, rankingTable, sweepTable } from './study-tables.js';
import { sweepFigures } from './sweep-charts.js';
import { workloadTables } from './workload-tables.js';

export function titleOf({ config }: ResultsView): string {
  return `Framewatt: ${config.name}`;
}

const LATE_WORDS = { independent: '', delay: '; a late frame delays the next', drop: '; a late frame is dropped' };

function arrivalsOf({ bufferFrames = 0, late = 'independent' }: Deadline): string {
  return `${bufferFrames > 0 ? ` and ${plural(bufferFrames, 'frame')} of buffer` : ''}${LATE_WORDS[late] ?? ''}`;
}

export function settingOf({ config }: ResultsView): string {
  const target = targetOf(config);
  return `${isDevice(target) ? 'Device' : 'Machine'} ${target.name}, deadline ${config.deadline.name}${arrivalsOf(config.deadline)}.`;
}

function describedSetting({ config, workloads }: ResultsView): string {
  const [machine, { deadline }] = [targetOf(config), config];
  const described = ({ name, description }: { name: string; description?: string }): string =>
    description ? `${name} (${description.replace(/^[A-Z](?=[a-z ])/, (first) => first.toLowerCase())})` : name;
  return `Ran ${listed(workloads.map(({ name }) => name))} on the ${isDevice(machine) ? 'device' : 'machine'} ${described(machine)}, with the deadline ${described(deadline)}${arrivalsOf(deadline)}.`;
}

function unverifiedBlocks({ config }: ResultsView): Block[] {
  const machine = targetOf(config);
  const settings = unverifiedSettings('sources' in machine ? machine : {});
  const text = `These settings of ${machine.name} are unverified, or our own choice: ${listed(settings)}.`;
  return settings.length > 0 ? [{ kind: 'paragraph', text }] : [];
}

function repeatBlocks({ config, workloads, parts = [], modelVersion }: ResultsView): Block[] {
  const hasFiles = parts.length > 0 || workloads.some(({ input }) => input.kind !== 'generated');
  const where = hasFiles ? ' Results hold no folders, so run it where the files that it names are.' : '';
  return [
    {
      kind: 'paragraph',
      text: `This gives the same results with any release of model version ${modelVersion}.${where}`,
    },
    { kind: 'code', language: 'sh', text: commandLine(repeatArguments(config)) },
    {
      kind: 'code',
      language: 'json',
      title: `The resolved configuration${isReplay(config) ? '' : ', which is itself a study file'}`,
      text: JSON.stringify(config, null, 2),
    },
  ];
}

export function outlineOf(results: ResultsView): Document {
  const { runs, sweeps = [] } = results;
  const frames = framesChoice(results);
  const { headline, reasons, application, further } = answerOf(results);
  const sections: Section[] = [
    { title: 'Apply it', blocks: application ? applicationBlocks(application) : [] },
    { title: 'Energy and misses', blocks: runs.length > 0 ? [energyChoice(results)] : [] },
    { title: 'The issue queue', blocks: [...queueTables(results), ...queueFigures(results)] },
    { title: 'Clusters and clock domains', blocks: [...partitionTables(results), ...partitionFigures(results)] },
    { title: 'Frame by frame', blocks: frames ? [frames] : [] },
    {
      title: 'Sweeps',
      blocks: sweeps.flatMap((sweep, index) => [sweepTable(results, sweep), ...sweepFigures(results, sweep, index)]),
    },
    { title: 'The paper', blocks: figuresTables(results) },
    { title: 'Workloads', blocks: workloadTables(results) },
    { title: 'Repeat this run', blocks: repeatBlocks(results) },
  ];
  return {
    title: titleOf(results),
    opening: [
      { kind: 'answer', headline, reasons: further ? [...reasons, further] : reasons },
      ...cautionsOf(results).map((text): Block => ({ kind: 'caution', text })),
      { kind: 'paragraph', text: [describedSetting(results), ...deviceNotes(results)].join(' ') },
      ...unverifiedBlocks(results),
      rankingTable(results),
      ...boostNotes(results).map((text): Block => ({ kind: 'paragraph', text })),
      ...sensitivityTables(adviceOf(results)),
      {
        kind: 'terms',
        title: 'What the policies do; + joins parts',
        terms: partTerms(runs.map(({ policy }) => policy)),
      },
    ],
    sections: sections.filter(({ blocks }) => blocks.length > 0),
  };
}
