import type { Command } from 'commander';

export function addDap(program: Command): void {
  program
    .command('dap')
    .description('run the debug adapter on standard input and output, for any editor')
    .action(async () => {
      const { PetriDebugSession } = await import('../server/debug/debug-session.js');
      new PetriDebugSession().start(process.stdin, process.stdout);
    });
}
