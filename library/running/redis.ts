/** Actions on other machines, through BullMQ. Redis only carries them: the store stays the truth, so Redis may lose all that it has. */
import { setTimeout as sleep } from 'node:timers/promises';
import type { Redis } from 'ioredis';
import { messageOf, UsageError } from '../errors.js';
import { abortion, willResume } from './calls.js';
import { runErrand, sentBy, type Errand } from './elsewhere.js';
import { optional } from './optional.js';
import type { Actions, Call } from './options.js';

export interface RedisOptions {
  /** Runners and workers meet on a queue. The default is `petri`. */
  readonly queue?: string;
  /** Hears when the connection is lost, and when it is back. */
  readonly onNotice?: (text: string) => void;
}

export interface WorkerOptions extends RedisOptions {
  /** The most actions at a time. The default is 16. */
  readonly concurrency?: number;
  /** After so many seconds without a sign of life, a worker's actions go to another. The default is 10. */
  readonly lease?: number;
  readonly onAction?: (action: string, call: Call) => void;
}

/** A runner that has crashed finds the result for this long, and after that has the action run again. */
const kept = { age: 24 * 3600, count: 100_000 };
/** How often a runner looks whether Redis still has an action, in case it has missed the news. */
const checkMilliseconds = 1000;

const ignore = (): void => undefined;
const cancelChannel = (queue: string): string => `${queue}:cancel`;

/** The first connection has to succeed. Later ones are tried for ever. */
async function connect(url: string, { queue = 'petri', onNotice }: RedisOptions): Promise<Redis> {
  if (!URL.canParse(url) || !/^rediss?:$/.test(new URL(url).protocol))
    throw new UsageError('The address of Redis must be like redis://HOST:PORT.');
  if (!/^[^:]+$/.test(queue)) throw new UsageError("A queue's name cannot be empty or have a colon.");
  const ioredis = await optional('ioredis', () => import('ioredis'));
  const { host } = new URL(url);
  const redis = new ioredis.Redis(url, {
    lazyConnect: true,
    maxRetriesPerRequest: null,
    connectTimeout: 5000,
    retryStrategy: (tries) => Math.min(100 * tries, 2000),
  });
  let [cause, isUp] = ['it does not answer', true];
  redis.on('error', (error) => (cause = messageOf(error)));
  if (!(await Promise.race([redis.connect().then(() => true, ignore), sleep(6000, false, { ref: false })]))) {
    redis.disconnect();
    throw new UsageError(`Cannot reach Redis at ${host}: ${cause}.`);
  }
  redis.on('reconnecting', () => isUp && onNotice?.(((isUp = false), `Redis at ${host} is gone. Waiting for it.`)));
  return redis.on('ready', () => onNotice?.(((isUp = true), `Redis at ${host} is back.`)));
}

/** Functions of these names that have a worker do the work. */
export async function actionsOnRedis(
  url: string,
  names: Iterable<string>,
  options: RedisOptions = {},
): Promise<{ readonly actions: Actions; close(): Promise<void> }> {
  const { Queue, QueueEvents } = await optional('bullmq', () => import('bullmq'));
  const { queue: name = 'petri' } = options;
  const connection = await connect(url, options);
  const queue = new Queue<Errand, string>(name, { connection }).on('error', ignore);
  const events = new QueueEvents(name, { connection }).on('error', ignore);
  const watchers = new Map<string, () => void>();
  const withdrawals = new Set<Promise<unknown>>();
  for (const kind of ['completed', 'failed'] as const) events.on(kind, ({ jobId }: { jobId: string }) => watchers.get(jobId)?.());
  await events.waitUntilReady();

  const look = async (jobId: string, errand: Errand): Promise<string | undefined> => {
    const job = await queue.getJob(jobId);
    if (job?.finishedOn) return job.returnvalue ?? JSON.stringify({ error: `Its workers were lost: ${job.failedReason}` });
    const priority = Math.min(2_000_000, Math.max(1, 1_000_000 - errand.call.priority));
    if (!job) await queue.add(errand.action, errand, { jobId, priority, removeOnComplete: kept, removeOnFail: kept });
    return undefined;
  };
  // The id is the same after a crash, so the runner finds the action that is under way instead of sending another.
  const send = async (errand: Errand, signal: AbortSignal): Promise<string> => {
    const jobId = `${errand.call.key}-${errand.call.attempt}`;
    signal.addEventListener('abort', () => {
      watchers.get(jobId)?.();
      if (willResume(signal)) return;
      const withdrawn: Promise<unknown> = Promise.allSettled([queue.remove(jobId), connection.publish(cancelChannel(name), jobId)]).then(
        () => withdrawals.delete(withdrawn),
      );
      withdrawals.add(withdrawn);
    });
    for (;;) {
      signal.throwIfAborted();
      const news = new AbortController();
      watchers.set(jobId, () => news.abort());
      const answer = await look(jobId, errand).catch((error: unknown) => void options.onNotice?.(`Redis: ${messageOf(error)}`));
      if (answer === undefined) await sleep(checkMilliseconds, undefined, news).catch(ignore);
      watchers.delete(jobId);
      if (answer !== undefined) return answer;
    }
  };
  return {
    actions: Object.fromEntries(Array.from(names, (action) => [action, sentBy(send, action)])),
    async close() {
      await Promise.race([Promise.all(withdrawals), sleep(1000, undefined, { ref: false })]);
      await Promise.race([Promise.allSettled([events.close(), queue.close()]), sleep(1000, undefined, { ref: false })]);
      connection.disconnect();
    },
  };
}

/** Does the work for runners until it is closed. Closing waits for the actions that are under way. */
export async function serveActions(url: string, actions: Actions, options: WorkerOptions = {}): Promise<{ close(): Promise<void> }> {
  const { Worker } = await optional('bullmq', () => import('bullmq'));
  const { queue = 'petri', concurrency = 16, lease = 10, onAction } = options;
  const connection = await connect(url, options);
  const running = new Map<string, AbortController>();
  const listener = connection.duplicate().on('error', ignore);
  listener.on('message', (_, jobId: string) => running.get(jobId)?.abort(abortion('cancelled')));
  await listener.subscribe(cancelChannel(queue));
  const worker = new Worker<Errand, string>(
    queue,
    async ({ id = '', data }) => {
      const controller = new AbortController();
      running.set(id, controller);
      onAction?.(data.action, data.call);
      return runErrand(actions, data, controller.signal).finally(() => running.delete(id));
    },
    {
      connection,
      concurrency,
      lockDuration: Math.ceil(1000 * lease),
      stalledInterval: Math.ceil(500 * lease),
      maxStalledCount: 10,
      runRetryDelay: 1000,
    },
  ).on('error', ignore);
  await worker.waitUntilReady();
  return {
    async close() {
      await worker.close();
      for (const each of [listener, connection]) each.disconnect();
    },
  };
}
