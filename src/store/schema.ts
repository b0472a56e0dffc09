/** The catalogue's tables. Step `n` takes `user_version` from `n` to `n + 1`; a released step never changes. */
export const MIGRATIONS: readonly string[] = [`
  CREATE TABLE models (
    id TEXT PRIMARY KEY COLLATE NOCASE,
    facts TEXT NOT NULL,
    current INTEGER,
    last_number INTEGER NOT NULL DEFAULT 0,
    -- Counts changes to stations and facts. A rebuild is owed while wanted_revision exceeds built_revision.
    revision INTEGER NOT NULL DEFAULT 0,
    wanted_revision INTEGER NOT NULL DEFAULT 0,
    built_revision INTEGER NOT NULL DEFAULT 0,
    -- The last revision given to a build job, so that one that fails or is cancelled is not queued again.
    queued_revision INTEGER NOT NULL DEFAULT 0
  ) STRICT;

  -- Immutable, and shared by all the models and versions that hold the same posterior.
  CREATE TABLE posteriors (
    id INTEGER PRIMARY KEY,
    hash TEXT NOT NULL UNIQUE,
    summary TEXT NOT NULL,
    data BLOB NOT NULL
  ) STRICT;

  -- What the next build will use.
  CREATE TABLE stations (
    model TEXT NOT NULL COLLATE NOCASE REFERENCES models ON DELETE CASCADE,
    id TEXT NOT NULL,
    posterior INTEGER NOT NULL REFERENCES posteriors,
    PRIMARY KEY (model, id)
  ) STRICT, WITHOUT ROWID;
  CREATE INDEX stations_by_posterior ON stations (posterior);

  -- The time of each station's last write or removal. It outlives the model.
  CREATE TABLE changes (
    model TEXT NOT NULL COLLATE NOCASE,
    station TEXT NOT NULL,
    at INTEGER NOT NULL,
    PRIMARY KEY (model, station)
  ) STRICT, WITHOUT ROWID;

  -- A version has no manifest while it is being built, and is not served.
  CREATE TABLE versions (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    model TEXT NOT NULL COLLATE NOCASE REFERENCES models ON DELETE CASCADE,
    number INTEGER NOT NULL,
    digest TEXT NOT NULL,
    pinned INTEGER NOT NULL DEFAULT 0,
    manifest TEXT,
    UNIQUE (model, number)
  ) STRICT;

  CREATE TABLE version_stations (
    version INTEGER NOT NULL REFERENCES versions ON DELETE CASCADE,
    posterior INTEGER NOT NULL REFERENCES posteriors,
    PRIMARY KEY (version, posterior)
  ) STRICT, WITHOUT ROWID;
  CREATE INDEX version_stations_by_posterior ON version_stations (posterior);

  -- Results that are slow to compute and can be computed again.
  CREATE TABLE reports (
    version INTEGER NOT NULL REFERENCES versions ON DELETE CASCADE,
    name TEXT NOT NULL,
    body TEXT NOT NULL,
    PRIMARY KEY (version, name)
  ) STRICT;

  -- Times are milliseconds since 1970. A job outlives its model.
  CREATE TABLE jobs (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    kind TEXT NOT NULL,
    sort TEXT NOT NULL,
    model TEXT COLLATE NOCASE,
    parent INTEGER REFERENCES jobs ON DELETE CASCADE,
    -- Jobs of one line run one at a time, in order.
    line TEXT COLLATE NOCASE,
    state TEXT NOT NULL DEFAULT 'queued',
    attempts INTEGER NOT NULL DEFAULT 0,
    progress TEXT,
    children TEXT,
    error TEXT,
    result TEXT,
    not_before INTEGER NOT NULL,
    created_at INTEGER NOT NULL,
    started_at INTEGER,
    finished_at INTEGER,
    -- Rises with each change to any job, so that other processes can follow them.
    changed INTEGER NOT NULL
  ) STRICT;
  CREATE INDEX jobs_by_state ON jobs (state, sort, not_before);
  CREATE INDEX jobs_by_parent ON jobs (parent, state);
  CREATE INDEX jobs_by_line ON jobs (line) WHERE finished_at IS NULL;
  CREATE INDEX jobs_by_change ON jobs (changed);

  -- Kept until the job ends.
  CREATE TABLE job_inputs (
    job INTEGER PRIMARY KEY REFERENCES jobs ON DELETE CASCADE,
    data BLOB NOT NULL
  ) STRICT;
`];

/**
 * The arrays of large grids, in order. It belongs to format 2, and is made when the first such grid is stored: as a
 * step, it would close a directory to older releases as soon as it was opened.
 */
export const POSTERIOR_PARTS = `
  CREATE TABLE IF NOT EXISTS posterior_parts (
    posterior INTEGER NOT NULL REFERENCES posteriors ON DELETE CASCADE,
    number INTEGER NOT NULL,
    data BLOB NOT NULL,
    UNIQUE (posterior, number)
  ) STRICT`;
