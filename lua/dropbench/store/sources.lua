-- Stored results as a user names them: a store, a results.json, or a folder with either.
local entries = require "dropbench.store.entries"
local failure = require "dropbench.base.failure"
local files = require "dropbench.base.files"
local lfs = require "lfs"
local results = require "dropbench.store.results"
local store = require "dropbench.store"
local util = require "dropbench.base.util"

local sources = {}

---@class Source
---@field store Store?
---@field document table? if it is not a store
---@field path string? of the document
---@field beside string? the path of a results.json in the folder that named the store

---@param path string
---@return Source
function sources.open(path)
  if lfs.attributes(path, "mode") == "directory" then
    local kept, written = path .. "/" .. store.FILE, path .. "/" .. results.FILE
    if files.is_file(kept) then
      return util.merged(sources.open(kept), { beside = files.is_file(written) and written or nil })
    end
    if files.is_file(written) then return sources.open(written) end
    failure.input("%s has neither %s nor %s", path, store.FILE, results.FILE)
  end
  local file <close>, problem = io.open(path, "rb")
  if not file then failure.input("cannot read %s", problem) end
  if file:read(6) == "SQLite" then return { store = store.existing(path) } end
  return { document = results.read(path), path = path }
end

---The entry that is named or else the latest; and if that is a shard, the latest of each other
---shard of its split.
---@param db userdata
---@param path string
---@param name string?
---@return table[] rows
local function chosen_rows(db, path, name)
  local all = entries.list(db)
  local rows = util.filter(all, entries.has_report)
  local chosen = name and entries.find(all, name) or rows[#rows]
    or failure.input("%s holds no results of verify or sweep", path)
  if not entries.has_report(chosen) then
    failure.input("entry %d is of %s, which has no report here", chosen.id, chosen.kind)
  end
  if name then return { chosen } end
  if not chosen.shard then -- of commands that merged side by side, the last to write has all
    return { table.remove(entries.of_chain(db, entries.outline(db, chosen.id).chain)) or chosen }
  end
  local split, by_index = entries.outline(db, chosen.id).shard.split, {}
  for _, row in ipairs(rows) do
    if row.shards == chosen.shards and row.tier == chosen.tier and row.pruned == 0
      and entries.outline(db, row.id).shard.split == split then
      by_index[row.shard] = row
    end
  end
  return util.map(util.sorted_keys(by_index), function(index) return by_index[index] end)
end

---A command that could not write its store, as on a full disk, may have written its results.json.
---One that failed early has only marked that file as superseded.
---@param source Source of a store
---@return table? that document, if it is the latest and the store lacks some of it
local function unstored(source)
  if not source.beside then return nil end
  local readable, document = failure.protect(results.read, source.beside)
  return readable and source.store:read(function(db)
    local latest = table.remove(util.filter(entries.list(db), entries.has_report))
    if latest and document.superseded then return document.superseded >= (latest.started or "") end
    if not latest or latest.uid ~= document.id then
      return not latest or tostring(document.started or "") > (latest.started or "")
    end
    return entries.lacks_studies(db, latest.id, document)
  end) and document or nil
end

---@param source Source
---@param name string? of an entry
---@return table[] documents that make up its latest report
function sources.latest(source, name)
  if source.document then
    if name then failure.input("--entry needs a store, not a %s", results.FILE) end
    return { source.document }
  end
  local document = not name and unstored(source)
  if document then return { document } end
  return source.store:read(function(db)
    return util.map(chosen_rows(db, source.store.path, name), function(row)
      return entries.document(db, row.id)
    end)
  end)
end

---Copies a source's entries into a store, one at a time.
---@param source Source
---@param target Store
---@return integer added
---@return integer left_out those that it had, or that have been pruned
function sources.import(source, target)
  local rows = source.store and source.store:read(entries.list) or { {} }
  local added = 0
  for _, row in ipairs(rows) do
    local document = source.document or row.pruned == 0
      and source.store:read(function(db) return entries.document(db, row.id) end)
    if document and target:write(function(db) return select(2, entries.add(db, document)) end) then
      added = added + 1
    end
  end
  return added, #rows - added
end

return sources
