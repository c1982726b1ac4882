import { Command, CommanderError } from 'commander';
import { messageOf, UsageError, UserError } from '../library/errors.js';
import { version } from '../package.json';
import { addAnalyze } from './analyze.js';
import { addApt } from './apt.js';
import { addCheck } from './check.js';
import { addCompare } from './compare.js';
import { addConvert } from './convert.js';
import { addDap } from './dap.js';
import { addDraw } from './draw.js';
import { addFire } from './fire.js';
import { addFmt } from './fmt.js';
import { addGenerate } from './generate.js';
import { addHistory } from './history.js';
import { addLsp } from './lsp.js';
import { addReduce } from './reduce.js';
import { addRun } from './run.js';
import { addSimulate } from './simulate.js';
import { addSolve } from './solve.js';
import { complain, Status } from './terminal.js';
import { addWorker } from './worker.js';

function statusFor(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? Status.fine : Status.usage;
  complain(error instanceof UserError ? error.message : `Something went wrong inside petri: ${messageOf(error)}`);
  return error instanceof UsageError ? Status.usage : Status.failed;
}

// A reader that has seen enough, such as `head`, closes the pipe.
for (const stream of [process.stdout, process.stderr])
  stream.on('error', (error: NodeJS.ErrnoException) => process.exit(error.code === 'EPIPE' ? process.exitCode : Status.usage));
process.on('uncaughtException', (error) => process.exit(statusFor(error)));

const program = new Command('petri')
  .description('Checks, analyses, simulates, draws and runs Petri nets.')
  .version(version)
  .exitOverride()
  .showHelpAfterError('(petri --help lists the commands and their flags)');
for (const add of [
  addCheck,
  addAnalyze,
  addFire,
  addDraw,
  addFmt,
  addConvert,
  addCompare,
  addReduce,
  addSimulate,
  addSolve,
  addGenerate,
  addRun,
  addWorker,
  addHistory,
  addApt,
  addLsp,
  addDap,
])
  add(program);
program.parseAsync().catch((error: unknown) => (process.exitCode = statusFor(error)));
