import { InputError } from '../base/errors.js';
import { unknownName } from '../base/settings/suggest.js';
import { TERMINAL_COLUMNS, wrapped } from '../report/grid.js';
import { LIST_TOPICS, type ListEntry, type ListTopic, listBuiltIns } from '../study/request/listing.js';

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

export interface ListFlags {
  readonly json?: boolean;
}

export function list(name: string | undefined, { json }: ListFlags): void {
  const topic = LIST_TOPICS.find((candidate) => candidate === name);
  if (name !== undefined && !topic) throw new InputError(unknownName('topic', name, LIST_TOPICS));
  if (!json) {
    process.stdout.write((topic ? [topic] : LIST_TOPICS).map(renderTopic).join('\n'));
    return;
  }
  const listing = topic
    ? listBuiltIns(topic)
    : Object.fromEntries(LIST_TOPICS.map((each) => [each, listBuiltIns(each)]));
  process.stdout.write(`${JSON.stringify(listing, null, 2)}\n`);
}
