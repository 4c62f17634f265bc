/** The shell lines that apply a setting and undo it, with what a reader must know to use them. */

import { listed } from '../../base/format.js';
import type { Application } from '../../policy/apply/application.js';
import type { Block } from '../document.js';
import { terminalLines, terminalParagraphs } from '../grid.js';

interface Passage {
  readonly note: string;
  readonly lines: readonly string[];
}

function passagesOf({ lines, undoLines = [], partsWithoutLines }: Application, more?: string): Passage[] {
  const process = lines.some((line) => line.includes('$PID')) ? ", with PID set to the codec's process" : '';
  const notes = [
    `These lines apply it, as root${process}. Framewatt has not run them.`,
    partsWithoutLines.length > 0 && `They do not set up ${listed(partsWithoutLines)}.`,
    more,
  ];
  return [
    { note: notes.filter((note) => typeof note === 'string').join(' '), lines },
    { note: "These go back to the system's defaults, as a reboot does.", lines: undoLines },
  ].filter((passage) => passage.lines.length > 0);
}

/** `more` is added to the note above the lines. */
export function applicationBlocks(application: Application, more?: string): Block[] {
  return passagesOf(application, more).flatMap(({ note, lines }): Block[] => [
    { kind: 'paragraph', text: note },
    { kind: 'code', language: 'sh', text: lines.join('\n') },
  ]);
}

/** Lines that are to be copied are not wrapped. */
export function renderApplication(application: Application, more?: string): string {
  return passagesOf(application, more)
    .map(({ note, lines }) => terminalParagraphs([note]) + terminalLines(lines.map((line) => `  ${line}`)))
    .join('');
}
