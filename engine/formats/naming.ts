export interface ForeignNode {
  readonly id: string;
  readonly name?: string;
}

const tidy = (text: string): string => text.replace(/\s+/g, ' ').trim().normalize('NFC');

/** A distinct name for each node: its own where no other node has that, else its id, with a suffix if that is taken too. */
export function distinctNames(nodes: readonly ForeignNode[]): string[] {
  const wishes = nodes.map(({ name }) => tidy(name ?? ''));
  const uses = new Map<string, number>();
  for (const wish of wishes) uses.set(wish, (uses.get(wish) ?? 0) + 1);
  const isUnique = (wish: string): boolean => wish !== '' && uses.get(wish) === 1;
  const taken = new Set(wishes.filter(isUnique));
  return nodes.map(({ id }, index) => {
    if (isUnique(wishes[index])) return wishes[index];
    const base = tidy(id) || '_';
    let name = base;
    for (let suffix = 2; taken.has(name); suffix++) name = `${base}_${suffix}`;
    taken.add(name);
    return name;
  });
}
