/** Tells VS Code about the debugger. The adapter runs inside the extension, and sees unsaved text. */
import {
  commands,
  debug,
  DebugAdapterInlineImplementation,
  EvaluatableExpression,
  InlineValueVariableLookup,
  languages,
  Range,
  window,
  workspace,
  type DebugAdapterTracker,
  type DebugConfiguration,
  type Disposable,
  type TextDocument,
} from 'vscode';
import type { DebugProtocol } from '@vscode/debugprotocol';
import { PetriDebugSession } from '../../server/debug/debug-session.js';
import { keyOf, openDocumentAt, uriOfProgram } from '../documents.js';
import type { Server } from '../server.js';
import { configurationFor } from './sessions.js';

async function readSource(program: string): Promise<string | undefined> {
  const uri = uriOfProgram(program);
  return (openDocumentAt(uri) ?? (uri.scheme === 'file' ? undefined : await workspace.openTextDocument(uri)))?.getText();
}

/**
 * A stop that leaves the keyboard focus alone also leaves the previous frame selected, with its line and its variables.
 * Once VS Code has the new stack, this selects its top. It is the one command that does so without moving the focus.
 */
function followQuietStops(): DebugAdapterTracker {
  let isDue = false;
  return {
    onDidSendMessage(message: DebugProtocol.Event & DebugProtocol.Response) {
      if (message.event === 'stopped') isDue = (message as DebugProtocol.StoppedEvent).body.preserveFocusHint === true;
      if (!isDue || message.command !== 'stackTrace') return;
      isDue = false;
      setTimeout(() => void commands.executeCommand('workbench.action.debug.focusProcess', null).then(undefined, () => undefined), 10);
    },
  };
}

export function registerDebugger(server: Server, previewed: () => TextDocument | undefined): Disposable[] {
  return [
    debug.registerDebugAdapterDescriptorFactory('petri', {
      createDebugAdapterDescriptor: () => new DebugAdapterInlineImplementation(new PetriDebugSession(readSource)),
    }),
    debug.registerDebugAdapterTrackerFactory('petri', { createDebugAdapterTracker: followQuietStops }),
    debug.registerDebugConfigurationProvider('petri', {
      resolveDebugConfiguration(_, configuration): DebugConfiguration | undefined {
        if (configuration.request) return configuration;
        const active = window.activeTextEditor?.document;
        const document = active?.languageId === 'petri' ? active : previewed();
        return document && { ...configuration, ...configurationFor(document) };
      },
    }),
    languages.registerEvaluatableExpressionProvider('petri', {
      provideEvaluatableExpression(document, position) {
        const range = document.getWordRangeAtPosition(position);
        return range && new EvaluatableExpression(range);
      },
    }),
    languages.registerInlineValuesProvider('petri', {
      async provideInlineValues(document, { start, end }) {
        const range = { start: { line: start.line, character: 0 }, end: { line: end.line + 1, character: 0 } };
        const found = (await server.ask('petrichor/counted', { uri: keyOf(document), range })) ?? [];
        return found.map(
          ({ name, range: at }) =>
            new InlineValueVariableLookup(new Range(at.start.line, at.start.character, at.end.line, at.end.character), name),
        );
      },
    }),
  ];
}
