import { parse } from 'yaml';
import { InputError } from '../base/errors.js';
import { unknownName } from '../base/settings/suggest.js';
import { type TableRequest, tableOptionsOf } from '../machine/tables/table-flags.js';
import { TERMINAL_COLUMNS, wrapped } from '../report/grid.js';
import { LIST_TOPICS, type ListEntry, type ListTopic, listBuiltIns } from '../study/request/listing.js';
import { warn } from './warn.js';

function renderTopic(topic: ListTopic): string {
  const entries = listBuiltIns(topic);
  const width = Math.max(...entries.map(({ name }) => name.length));
  const entry = (label: string, text = ''): string[] =>
    wrapped(text, TERMINAL_COLUMNS - label.length).map(
      (line, at) => (at === 0 ? label : ' '.repeat(label.length)) + line,
    );
  const linesOf = ({ name, description, parameters = [] }: ListEntry): string[] => [
    ...entry(`  ${name.padEnd(width)}  `, description),
    ...parameters.flatMap((one) => entry(`    ${`:${one.name}=${one.default}`.padEnd(width + 1)} `, one.description)),
  ];
  return `${[topic, ...entries.flatMap(linesOf)].join('\n')}\n`;
}

export interface ListFlags extends TableRequest {
  readonly json?: boolean;
  readonly from?: string;
}

export async function list(name: string | undefined, { json, from, ...flags }: ListFlags): Promise<void> {
  const topic = LIST_TOPICS.find((candidate) => candidate === name);
  if (name !== undefined && !topic) throw new InputError(unknownName('topic', name, LIST_TOPICS));
  if (from !== undefined) {
    if (topic !== undefined && topic !== 'devices')
      throw new InputError('--from prints a device; write framewatt list devices --from');
    const { deviceFileOf } = await import('../study/request/table-device.js');
    // JSON has no comments, and in a file they would go unread.
    const text = deviceFileOf(from, tableOptionsOf(flags), json || !process.stdout.isTTY ? warn : undefined);
    process.stdout.write(json ? `${JSON.stringify(parse(text), null, 2)}\n` : text);
    return;
  }
  if (!json) {
    process.stdout.write((topic ? [topic] : LIST_TOPICS).map(renderTopic).join('\n'));
    return;
  }
  const listing = topic
    ? listBuiltIns(topic)
    : Object.fromEntries(LIST_TOPICS.map((each) => [each, listBuiltIns(each)]));
  process.stdout.write(`${JSON.stringify(listing, null, 2)}\n`);
}
