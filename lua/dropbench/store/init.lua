-- The store: one SQLite file with the results of many commands. A connection lasts for one
-- transaction, so that processes can share the file and fork freely. The journal is SQLite's
-- default one, which unlike a write-ahead log works on a network file system.
local entries = require "dropbench.store.entries"
local failure = require "dropbench.base.failure"
local files = require "dropbench.base.files"
local lfs = require "lfs"
local options = require "dropbench.report.options"
local provenance = require "dropbench.run.provenance"
local schema = require "dropbench.store.schema"
local sqlite = require "dropbench.native.sqlite"
local system = require "dropbench.native.system"
local util = require "dropbench.base.util"

local store = { FILE = "store.sqlite" }

local WAIT_SECONDS = 600 -- for another process's transaction
local ADVICE = {
  busy = "another process has held it for too long",
  foreign = "it is not a dropbench store; name another with --store",
  damaged = "it is damaged; move it away, or name another with --store",
}

---@class Store
---@field path string
---@field trouble string? why a write failed in `try_write`
local Store = {}
Store.__index = Store

---@class StoreError
---@field code string
---@field message string

---@param self Store
---@param writing boolean
---@param action fun(db: userdata): any
---@return any result
local function transaction(self, writing, action)
  local db <close> = sqlite.open(self.path, writing, WAIT_SECONDS)
  db:script "PRAGMA foreign_keys = ON"
  local version = schema.version(db, self.path)
  if version == 0 and not writing then failure.input("%s holds no results", self.path) end
  if version < #schema.STEPS then schema.upgrade(db, self.path) end
  db:script(writing and "BEGIN IMMEDIATE" or "BEGIN")
  local result = action(db)
  db:script "COMMIT"
  return result
end

---@param action function
---@param ... any
---@return any result
---@return StoreError? problem if SQLite has one; any other error is raised
local function attempt(action, ...)
  local ok, result = pcall(action, ...)
  if ok then return result end
  if type(result) ~= "table" or not result.code then error(result, 0) end
  return nil, result
end

---@param self Store
---@param verb string
---@param problem StoreError
---@return string
local function explained(self, verb, problem)
  return ("cannot %s the store %s: %s"):format(verb, self.path,
    ADVICE[problem.code] or problem.message)
end

---Ends the command. If a signal has cut a wait short, that is a stop and not an error.
---@param self Store
---@param verb string
---@param problem StoreError
local function give_up(self, verb, problem)
  if problem.code == "busy" and system.signal() then
    failure.stop("stopped by %s while another process held the store %s", system.signal(),
      self.path)
  end
  failure.input("%s", explained(self, verb, problem))
end

---@param action fun(db: userdata): any sees one consistent state
---@return any result
function Store:read(action)
  local result, problem = attempt(transaction, self, false, action)
  if problem then give_up(self, "read", problem) end
  return result
end

---@param action fun(db: userdata): any takes effect as a whole or not at all
---@return any result
function Store:write(action)
  local result, problem = attempt(transaction, self, true, action)
  if problem then give_up(self, "write", problem) end
  return result
end

---As `write`, for the middle of long work, which a full disk should not end: it warns, once.
---@param action fun(db: userdata): any
---@return any result
function Store:try_write(action)
  local result, problem = attempt(transaction, self, true, action)
  if problem and not self.trouble then
    self.trouble = explained(self, "write", problem)
    failure.warn("%s; results are missing from it", self.trouble)
  end
  return result
end

---As `read`, for what can be computed again.
---@param action fun(db: userdata): any
---@return any result nil if the store cannot be read
function Store:try_read(action) return (attempt(transaction, self, false, action)) end

---Gives the space of deleted rows back to the file system.
function Store:compact()
  local _, problem = attempt(function()
    local db <close> = sqlite.open(self.path, false, WAIT_SECONDS)
    db:script "VACUUM"
  end)
  if problem then give_up(self, "compact", problem) end
end

---@return string where the checkpoints of unfinished runs go
function Store:checkpoint_folder() return self.path .. ".checkpoints" end

---Text that changes whenever a run is kept or a checkpoint is written.
---@return string
function Store:progress()
  local marks = util.map(self:read(function(db) return db:query "SELECT key FROM reusable" end),
    function(row) return row.key end)
  local folder = self:checkpoint_folder()
  for _, name in ipairs(files.names_in(folder)) do
    local file = name:find "%.h5$" and lfs.attributes(folder .. "/" .. name)
    if file then marks[#marks + 1] = ("%s %d %d"):format(name, file.ino, file.modification) end
  end
  table.sort(marks)
  return table.concat(marks, "\n")
end

---@class Measurement
---@field name string
---@field value number
---@field speed "time"|"rate"? it depends on the machine; a lower time or a higher rate is better

---Keeps the measurements of a command that has no studies, such as a benchmark.
---@param found { kind: string, title: string, command_line: string[], document: table?,
---  groups: { case: string, name: string, measurements: Measurement[] }[] }
---@return integer? id of the entry
function Store:keep(found)
  local document = provenance.heading(found.title, found.command_line)
  document.kind, document.attachment, document.cases = found.kind, found.document, {}
  for i, group in ipairs(found.groups) do
    document.cases[i] = {
      name = group.case, studies = { { name = group.name, pins = group.measurements } },
    }
  end
  return self:try_write(function(db) return entries.add(db, document) end)
end

---@param kind string
---@return { id: integer, started: string, commit: string, machine: table, document: table? }[]
function Store:documents(kind)
  return self:read(function(db)
    local rows = util.filter(entries.list(db), function(row) return row.kind == kind end)
    return util.map(rows, function(row)
      local outline = entries.outline(db, row.id)
      return { id = row.id, started = row.started, commit = row.commit_id,
        machine = outline.machine, document = outline.attachment }
    end)
  end)
end

---@param command table an argparse command
function store.add_option(command)
  command:option("--store", ("The SQLite file of results; %s in the --out folder if one is given, "
    .. "and otherwise in %s."):format(store.FILE, options.DEFAULT_FOLDER))
    :argname("FILE"):overwrite(false)
end

---@param arguments { store: string?, out: string? }
---@return string
function store.path_for(arguments)
  if arguments.store == "" then failure.input("--store needs the name of a file") end
  if arguments.store and lfs.attributes(arguments.store, "mode") ~= "directory" then
    return arguments.store
  end
  return (arguments.store or arguments.out or options.DEFAULT_FOLDER):gsub("/+$", "") .. "/"
    .. store.FILE
end

---A store that must exist.
---@param path string
---@return Store
function store.existing(path)
  if not files.is_file(path) then
    failure.input("there is no store at %s; verify and sweep make one, and --store names it", path)
  end
  return setmetatable({ path = path }, Store)
end

---The store that a command writes to, made and tried before any work is done. If the default one
---cannot be written, as in a read-only folder, the command goes on without it.
---@param arguments { store: string?, out: string? }
---@return Store?
function store.for_command(arguments)
  local self = setmetatable({ path = store.path_for(arguments) }, Store)
  local ready, problem = failure.protect(files.prepare_folder, self.path:match("^.*/") or ".")
  if ready then
    problem = select(2, attempt(transaction, self, true, function(db)
      db:script(("PRAGMA user_version = %d"):format(#schema.STEPS)) -- a write that changes nothing
    end))
    if not problem then return self end
  end
  if arguments.store or ADVICE[problem.code] then give_up(self, "write", problem) end
  failure.warn("%s; nothing will be reused or kept unless --store names another",
    explained(self, "write", problem))
  return nil
end

return store
