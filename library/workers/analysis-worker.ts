/** The thread that analyses. It never returns to its event loop during a job, so it polls for messages. */
import { parentPort, receiveMessageOnPort, type MessagePort } from 'node:worker_threads';
import type { Fact } from '../../engine/analysis/board.js';
import { Inquiry, type Ending } from '../../engine/analysis/inquiry.js';
import { portfolio } from '../../engine/analysis/portfolio.js';
import { investigate } from '../../engine/analysis/schedule.js';
import type { FromAnalysis, Job, ToAnalysis } from './analysis-messages.js';

const port = parentPort as MessagePort;
const send = (message: FromAnalysis): void => port.postMessage(message);

/** Returns the job that superseded this one, if any did. */
function work({ job, net, request, memoryBytes }: Job): Job | undefined {
  const facts: Fact[] = [];
  const inquiry = new Inquiry(net, request, (fact) => facts.push(fact));
  let next: Job | undefined, stopped = false, sent = -Infinity;
  const flush = (ending?: Ending): void => {
    send({ kind: 'facts', job, facts: facts.splice(0), ending });
    sent = performance.now();
  };
  const pulse = (): boolean => {
    for (let received = receiveMessageOnPort(port); received; received = receiveMessageOnPort(port)) {
      const message = received.message as ToAnalysis;
      next = message.kind === 'start' ? message : undefined;
      stopped = true;
    }
    const isUrgent = facts.some((fact) => fact.kind === 'pump' || (fact.kind === 'answer' && fact.answer.witness));
    if (facts.length > 0 && (isUrgent || performance.now() - sent > 15)) flush();
    return !stopped;
  };
  flush(pulse() ? investigate(inquiry, portfolio, { now: () => performance.now(), pulse, memoryBytes }) : { kind: 'time' });
  return next;
}

port.on('message', (message: ToAnalysis) => {
  for (let job = message.kind === 'start' ? message : undefined; job;) job = work(job);
});
send({ kind: 'ready' });
