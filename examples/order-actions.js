// The actions of order-run.petri. They leave their receipts and labels in the folder `orders`.
import { mkdir, writeFile } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';

/** An action may run twice. The key is then the same, so it writes the same file again instead of a second one. */
async function record(kind, key, text) {
  await mkdir('orders', { recursive: true });
  await writeFile(`orders/${kind}-${key}.txt`, `${text}\n`);
}

export async function chargeCard({ o }, context, signal, { key }) {
  await sleep(200, undefined, { signal });
  if (o.amount > (context.limit ?? 500)) return { branch: 'refused', notes: 'over the limit' };
  await record('receipt', key, `Order ${o.id}: ${o.amount} paid`);
  context[`receipt${o.id}`] = key;
  return 'paid';
}

export async function packParcel({ o }) {
  await sleep(100);
  return { values: { box: o.amount > 100 ? 'large' : 'small' }, actor: 'warehouse' };
}

export async function printLabel({ o, box }, context, signal, { key }) {
  await record('label', key, `Order ${o.id}, in a ${box} box`);
}
