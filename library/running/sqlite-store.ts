/** Cases in an SQLite file. Every later release must go on opening each version of the schema. */
import { createHash } from 'node:crypto';
import { existsSync, realpathSync } from 'node:fs';
import path from 'node:path';
import type Libsql from 'libsql';
import { messageOf, UsageError } from '../errors.js';
import { optional } from './optional.js';
import { isAlive, Presence } from './presence.js';
import type { CasesQuery, CaseSummary, Claim, HistoryQuery, HistoryRow, RunEvent, SavedCase, Store } from './store.js';

/** "PETR", in the file's header. */
const applicationId = 0x50455452;

/** The one at an index leads from that version to the next. */
const migrations: readonly string[] = [
  `CREATE TABLE nets (hash TEXT PRIMARY KEY, definition TEXT NOT NULL);
   CREATE TABLE cases (
     id TEXT PRIMARY KEY, root TEXT, net TEXT, hash TEXT NOT NULL REFERENCES nets, constants TEXT NOT NULL, status TEXT NOT NULL,
     reason TEXT, marking TEXT NOT NULL, context TEXT NOT NULL, state TEXT NOT NULL, updated REAL NOT NULL);
   CREATE TABLE history (
     id INTEGER PRIMARY KEY, case_id TEXT NOT NULL, root TEXT NOT NULL, time REAL NOT NULL, kind TEXT NOT NULL, step TEXT, label TEXT,
     tokens REAL, at REAL, actor TEXT, notes TEXT, fields TEXT);
   CREATE INDEX history_by_root ON history (root, id);
   CREATE TABLE claims (case_id TEXT PRIMARY KEY, owner TEXT NOT NULL);`,
];

type Row = Record<string, unknown>;

/** Without the columns that are null, and with those that hold JSON read. */
function objectOf<Result>(row: Row, ...json: string[]): Result {
  const given = Object.entries(row).filter(([, value]) => value !== null);
  return Object.fromEntries(
    given.map(([key, value]) => [key, json.includes(key) ? (JSON.parse(value as string) as unknown) : value]),
  ) as Result;
}

/** SQLite's text ends at a zero, and cannot hold half of a pair of surrogates. */
const storable = (value: unknown): unknown => (typeof value === 'string' ? value.replace(/[\0\p{Cs}]/gu, '\uFFFD') : (value ?? null));

class SqliteStore implements Store {
  private readonly statements: Map<string, Libsql.Statement<unknown[]>> = new Map();
  private presence?: Presence;

  constructor(
    private readonly Database: typeof Libsql,
    private readonly database: Libsql.Database,
    private readonly file: string,
  ) {}

  /** Nothing is written to a file that is not ours. */
  migrate(mayCreate: boolean): void {
    const numberOf = (sql: string): number => Object.values(this.all(sql)[0])[0] as number;
    const version = (): number => {
      const isEmpty = mayCreate && numberOf('SELECT count(*) FROM sqlite_master') === 0;
      if (!isEmpty && numberOf('PRAGMA application_id') !== applicationId) throw new Error('it is not a database of Petrichor');
      const found = numberOf('PRAGMA user_version');
      if (found > migrations.length) throw new Error(`its schema has version ${found}, which needs a newer Petrichor`);
      return found;
    };
    this.database.exec('PRAGMA busy_timeout = 30000; PRAGMA synchronous = FULL');
    if (version() < migrations.length)
      this.atomically(() => {
        for (const migration of migrations.slice(version())) this.database.exec(migration);
        this.database.exec(`PRAGMA application_id = ${applicationId}; PRAGMA user_version = ${migrations.length}`);
      });
    // Changing the mode does not wait for others as a transaction does.
    for (const giveUp = Date.now() + 30_000; mayCreate;)
      try {
        return void this.all('PRAGMA journal_mode = WAL');
      } catch (error) {
        if (!/locked/.test(messageOf(error)) || Date.now() > giveUp) throw error;
      }
  }

  claim(id: string): Claim | undefined {
    const { name } = (this.presence ??= new Presence(this.Database, this.file));
    const ownerOf = (): unknown => this.all('SELECT owner FROM claims WHERE case_id = ?', id).at(0)?.owner;
    const isClaimed = this.atomically(() => {
      const owner = ownerOf() as string | undefined;
      if (owner !== undefined && isAlive(this.Database, this.file, owner)) return false;
      this.run('INSERT OR REPLACE INTO claims VALUES (?, ?)', id, name);
      return true;
    });
    if (!isClaimed) return undefined;
    let isNew = this.all('SELECT 1 FROM cases WHERE id = ?', id).length === 0;
    return {
      commit: (events, snapshot) => {
        this.atomically(() => {
          if (ownerOf() !== name) throw new Error('another process has taken it over');
          this.write(events, snapshot(), isNew);
        });
        isNew = false;
      },
      release: () => this.run('DELETE FROM claims WHERE case_id = ? AND owner = ?', id, name),
    };
  }

  read(id: string): SavedCase | undefined {
    const sql = `SELECT id, root, net, status, reason, marking, updated, definition, constants AS "set", context, state
      FROM cases JOIN nets USING (hash) WHERE id = ?`;
    return this.all(sql, id).map((row) => objectOf<SavedCase>(row, 'marking', 'set', 'context', 'state'))[0];
  }

  cases({ after = '', limit = -1 }: CasesQuery = {}): CaseSummary[] {
    const sql = 'SELECT id, root, net, status, reason, marking, updated FROM cases WHERE id > ? ORDER BY id LIMIT ?';
    return this.all(sql, after, Number.isFinite(limit) ? limit : -1).map((row) => objectOf(row, 'marking'));
  }

  history({ case: id, after = 0, limit = -1 }: HistoryQuery = {}): HistoryRow[] {
    const root = id === undefined ? undefined : (this.all('SELECT root FROM cases WHERE id = ?', id).at(0)?.root ?? id);
    const [where, ...values] = id === undefined ? [''] : root === id ? ['root = ? AND', id] : ['root = ? AND case_id = ? AND', root, id];
    const sql = `SELECT id, case_id AS "case", time, kind, step, label, tokens, at, actor, notes, fields
      FROM history WHERE ${where as string} id > ? ORDER BY id LIMIT ?`;
    return this.all(sql, ...values, after, Number.isFinite(limit) ? limit : -1).map((row) => objectOf(row, 'fields'));
  }

  close(): void {
    this.presence?.end();
    // The file is then whole by itself, and can be copied.
    if (this.presence) this.database.exec('PRAGMA busy_timeout = 0; PRAGMA wal_checkpoint(TRUNCATE)');
    this.presence = undefined;
    this.statements.clear();
    this.database.close();
  }

  private write(events: readonly RunEvent[], saved: SavedCase, isNew: boolean): void {
    const { id, root, net, definition, set, status, reason, marking, context, state, updated } = saved;
    const changing = [status, reason, ...[marking, context, state].map((value) => JSON.stringify(value)), updated];
    if (isNew) {
      const hash = createHash('sha256').update(definition).digest('hex');
      this.run('INSERT OR IGNORE INTO nets VALUES (?, ?)', hash, definition);
      this.run('INSERT INTO cases VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)', id, root, net, hash, JSON.stringify(set), ...changing);
    } else
      this.run('UPDATE cases SET status = ?, reason = ?, marking = ?, context = ?, state = ?, updated = ? WHERE id = ?', ...changing, id);
    const sql = 'INSERT INTO history VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)';
    for (const { time, kind, step, label, tokens, at, actor, notes, fields } of events)
      this.run(sql, id, root ?? id, time, kind, step, label, tokens, at, actor, notes, fields && JSON.stringify(fields));
  }

  private atomically<Result>(work: () => Result): Result {
    this.database.exec('BEGIN IMMEDIATE');
    try {
      const result = work();
      this.database.exec('COMMIT');
      return result;
    } catch (error) {
      if (this.database.inTransaction) this.database.exec('ROLLBACK');
      throw error;
    }
  }

  private prepared(sql: string): Libsql.Statement<unknown[]> {
    if (!this.database.open) throw new UsageError(`${this.file} has been closed.`);
    if (!this.statements.has(sql)) this.statements.set(sql, this.database.prepare(sql));
    return this.statements.get(sql) as Libsql.Statement<unknown[]>;
  }

  private all(sql: string, ...values: unknown[]): Row[] {
    return this.prepared(sql).all(values.map(storable)) as Row[];
  }

  private run(sql: string, ...values: unknown[]): void {
    this.prepared(sql).run(values.map(storable));
  }
}

/** Makes the file unless `mustExist`. It has to be on a local disk. */
export async function openSqliteStore(
  file: string,
  { mustExist = false }: { readonly mustExist?: boolean } = {},
): Promise<Store & { close(): void }> {
  const { default: Database } = await optional('libsql', () => import('libsql'));
  const whole = path.resolve(file);
  let database: Libsql.Database | undefined;
  try {
    if (!existsSync(mustExist ? whole : path.dirname(whole))) throw new Error(`there is no such ${mustExist ? 'file' : 'folder'}`);
    database = new Database(whole);
    const store = new SqliteStore(Database, database, realpathSync(whole));
    store.migrate(!mustExist);
    return store;
  } catch (error) {
    database?.close();
    throw new UsageError(
      `Cannot open ${file}: ${database ? messageOf(error) : messageOf(error).replace(/^ConnectionFailed.*/s, 'it is not a file that can be written')}.`,
    );
  }
}
