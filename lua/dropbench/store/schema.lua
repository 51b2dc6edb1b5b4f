-- The tables of a store, and the steps that bring an older one up to date.
-- docs/file-formats.md describes them.
local failure = require "dropbench.base.failure"

local schema = {}

local APPLICATION = 0x64726F70 -- "drop", in the file's header

-- Step N makes version N from version N − 1. A released step is never changed: add another.
schema.STEPS = { [[
  CREATE TABLE entries (
    id INTEGER PRIMARY KEY AUTOINCREMENT, uid TEXT NOT NULL UNIQUE, kind TEXT NOT NULL,
    command TEXT, tier TEXT, shard INTEGER, shards INTEGER, started TEXT, seconds REAL,
    finished INTEGER NOT NULL, pruned INTEGER NOT NULL DEFAULT 0,
    commit_id TEXT, compiler TEXT, flags TEXT, host TEXT, cpu TEXT, threads INTEGER, outline BLOB);
  CREATE TABLE studies (
    id INTEGER PRIMARY KEY, entry INTEGER NOT NULL REFERENCES entries ON DELETE CASCADE,
    case_name TEXT NOT NULL, name TEXT NOT NULL, tier TEXT, changed TEXT, merged INTEGER NOT NULL,
    commit_id TEXT, machine TEXT, seconds REAL, step_seconds REAL, node_steps REAL,
    core_seconds REAL, model_seconds REAL, record BLOB, UNIQUE (entry, case_name, name));
  CREATE TABLE texts (id INTEGER PRIMARY KEY, text TEXT NOT NULL UNIQUE);
  CREATE TABLE checks (
    study INTEGER REFERENCES studies ON DELETE CASCADE, position INTEGER, name INTEGER NOT NULL,
    verdict TEXT NOT NULL, value REAL, tolerance REAL, PRIMARY KEY (study, position)) WITHOUT ROWID;
  CREATE TABLE measurements (
    study INTEGER REFERENCES studies ON DELETE CASCADE, position INTEGER, name INTEGER NOT NULL,
    value REAL, tolerance REAL, speed TEXT, PRIMARY KEY (study, position)) WITHOUT ROWID;
  CREATE TABLE runs (
    study INTEGER REFERENCES studies ON DELETE CASCADE, position INTEGER,
    parameters INTEGER NOT NULL, status TEXT, time REAL, steps INTEGER, dofs INTEGER,
    threads INTEGER, step_seconds REAL, digest TEXT, reused INTEGER NOT NULL,
    PRIMARY KEY (study, position)) WITHOUT ROWID;
  CREATE TABLE parts (digest TEXT PRIMARY KEY, bytes BLOB NOT NULL);
  CREATE TABLE study_parts (
    study INTEGER REFERENCES studies ON DELETE CASCADE, digest TEXT,
    PRIMARY KEY (study, digest)) WITHOUT ROWID;
  CREATE TABLE reusable (
    key TEXT PRIMARY KEY, build TEXT NOT NULL, bytes BLOB NOT NULL);
  CREATE INDEX reusable_by_build ON reusable (build);
  CREATE VIEW quantities AS
    SELECT entry, started, s.commit_id, case_name, s.name AS study, text AS name, value, verdict
    FROM (SELECT study, name, value, verdict FROM checks
          UNION ALL SELECT study, name, value, NULL FROM measurements) AS q
    JOIN texts ON texts.id = q.name JOIN studies AS s ON s.id = q.study
    JOIN entries ON entries.id = entry;
]] }

---The version of an open store, 0 if it is empty. Any other file is refused.
---@param db userdata
---@param path string
---@return integer
function schema.version(db, path)
  local found = db:query([[SELECT application_id, user_version,
    (SELECT count(*) FROM sqlite_master) AS tables
    FROM pragma_application_id, pragma_user_version]])[1]
  if found.application_id ~= APPLICATION then
    if found.tables > 0 then failure.input("%s is a database, but not a dropbench store", path) end
    return 0
  end
  failure.check_version(path .. " is a store", found.user_version, #schema.STEPS)
  return found.user_version
end

---Takes all missing steps, or none: another process may be doing the same.
---@param db userdata
---@param path string
function schema.upgrade(db, path)
  db:script "BEGIN IMMEDIATE"
  for step = schema.version(db, path) + 1, #schema.STEPS do db:script(schema.STEPS[step]) end
  db:script(("PRAGMA application_id = %d; PRAGMA user_version = %d; COMMIT")
    :format(APPLICATION, #schema.STEPS))
end

return schema
