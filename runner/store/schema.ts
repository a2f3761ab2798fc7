/** Migration i takes a store from version i to i + 1. A released one never changes: add another. */
export const MIGRATIONS: readonly string[] = [
  `
  CREATE TABLE artifacts (hash TEXT PRIMARY KEY, type TEXT NOT NULL, bytes INTEGER NOT NULL, beside INTEGER NOT NULL);
  CREATE TABLE chunks (hash TEXT NOT NULL, position INTEGER NOT NULL, data BLOB NOT NULL, UNIQUE (hash, position));
  CREATE TABLE row_chunks (
    hash TEXT NOT NULL, first_row INTEGER NOT NULL, columns TEXT NOT NULL, rows TEXT NOT NULL, UNIQUE (hash, first_row)
  );
  CREATE TABLE results (key TEXT PRIMARY KEY, result TEXT NOT NULL, checksum TEXT NOT NULL, used_at INTEGER NOT NULL);
  CREATE TABLE claims (key TEXT PRIMARY KEY, runner TEXT NOT NULL);
  CREATE TABLE runners (id TEXT PRIMARY KEY, host TEXT NOT NULL, pid INTEGER NOT NULL, born TEXT NOT NULL, seen_at INTEGER NOT NULL);
  CREATE TABLE file_hashes (path TEXT PRIMARY KEY, stamp TEXT NOT NULL, sha256 TEXT NOT NULL);
  CREATE TABLE run_records (id INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT NOT NULL, runner TEXT NOT NULL, record TEXT NOT NULL);
  CREATE TABLE task_records (
    run INTEGER NOT NULL, position INTEGER NOT NULL, id TEXT NOT NULL, key TEXT, record TEXT NOT NULL, log TEXT NOT NULL,
    PRIMARY KEY (run, position)
  );
  CREATE INDEX task_records_by_id ON task_records (id, run);

  CREATE VIEW runs AS
    SELECT id AS run, name, record ->> 'status' AS status, record ->> 'pipeline' AS pipeline, record ->> 'out' AS out,
      record ->> 'startedAt' AS started_at, record ->> 'seconds' AS seconds, record -> 'spec' AS spec
    FROM run_records;
  CREATE VIEW tasks AS
    SELECT run, id AS task, record ->> 'stage' AS stage, record ->> 'use' AS uses, record ->> 'status' AS status,
      record ->> 'seconds' AS seconds, record ->> 'peakMemoryBytes' AS peak_memory_bytes, record -> 'case' AS matrix,
      record -> 'params' AS params, record ->> 'seed' AS seed, record ->> 'error' AS error, key
    FROM task_records;
  CREATE VIEW summaries AS
    SELECT run, t.id AS task, record ->> 'stage' AS stage, figure.key AS name, figure.value AS value
    FROM task_records t, json_each(record, '$.summary') figure;
  CREATE VIEW outputs AS
    SELECT run, t.id AS task, record ->> 'stage' AS stage, output.key AS output, output.value ->> 'type' AS type,
      output.value ->> 'hash' AS hash, output.value ->> 'bytes' AS bytes
    FROM task_records t, json_each(record, '$.outputs') output;
  CREATE VIEW table_rows AS
    SELECT run, task, stage, output, first_row + entry.key AS row, columns, entry.value AS cells
    FROM outputs JOIN row_chunks USING (hash), json_each(rows) entry;
  `,
];

/** "WKNT", which tells our database from any other. */
export const APPLICATION_ID = 0x574b4e54;
