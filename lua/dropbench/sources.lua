-- Stored results as a user names them: a store, a results.json, or a folder with either.
local entries = require "dropbench.store.entries"
local failure = require "dropbench.failure"
local files = require "dropbench.files"
local lfs = require "lfs"
local results = require "dropbench.results"
local store = require "dropbench.store"
local util = require "dropbench.util"

local sources = {}

---@class Source
---@field store Store?
---@field document table? if it is not a store
---@field path string? of the document

---@param path string
---@return Source
function sources.open(path)
  if lfs.attributes(path, "mode") == "directory" then
    for _, name in ipairs { store.FILE, results.FILE } do
      if files.is_file(path .. "/" .. name) then return sources.open(path .. "/" .. name) end
    end
    failure.input("%s has neither %s nor %s", path, store.FILE, results.FILE)
  end
  local file <close>, problem = io.open(path, "rb")
  if not file then failure.input("cannot read %s", problem) end
  if file:read(6) == "SQLite" then return { store = store.existing(path) } end
  return { document = results.read(path), path = path }
end

---@param row table of a store's entries
---@return boolean
function sources.has_report(row) return row.kind == "verify" or row.kind == "sweep" end

---The entry that is named or else the latest; and if that is a shard, the latest of each other
---shard of its split.
---@param db userdata
---@param path string
---@param name string?
---@return table[] rows
local function chosen_rows(db, path, name)
  local all = entries.list(db)
  local rows = util.filter(all, sources.has_report)
  local chosen = name and entries.find(all, name) or rows[#rows]
    or failure.input("%s holds no results of verify or sweep", path)
  if not sources.has_report(chosen) then
    failure.input("entry %d is of %s, which has no report here", chosen.id, chosen.kind)
  end
  if name or not chosen.shard then return { chosen } end
  local split, by_index = entries.outline(db, chosen.id).shard.split, {}
  for _, row in ipairs(rows) do
    if row.shards == chosen.shards and row.tier == chosen.tier and row.pruned == 0
      and entries.outline(db, row.id).shard.split == split then
      by_index[row.shard] = row
    end
  end
  return util.map(util.sorted_keys(by_index), function(index) return by_index[index] end)
end

---@param source Source
---@param name string? of an entry
---@return table[] documents that make up its latest report
function sources.latest(source, name)
  if source.document then
    if name then failure.input("--entry needs a store, not a %s", results.FILE) end
    return { source.document }
  end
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
