-- Finished runs in a store, each under its index followed by a digest of its identity.
local failure = require "dropbench.base.failure"
local files = require "dropbench.base.files"
local lfs = require "lfs"
local packing = require "dropbench.base.packing"

local reusable = {}

local BUILDS = 3 -- whose runs a store keeps
local CHECKPOINT = "^" .. ("%x"):rep(32) .. "%.h5"
local LOOKED_AT = 12 -- three builds of a few scripts or observers
local STALE_SECONDS = 30 * 86400

---@param row table?
---@return table? nil if there is none, or it is damaged: the run is then made again
local function unpacked(row)
  if not row then return nil end
  local intact, value = failure.protect(packing.unpack, row.bytes)
  return intact and value or nil
end

---@param db userdata
---@param key string
---@return table?
function reusable.get(db, key)
  return unpacked(db:query("SELECT bytes FROM reusable WHERE key = ?", key)[1])
end

---@param db userdata
---@param index string
---@return table[] the latest few under that index, the latest first
function reusable.under(db, index)
  local found = {}
  for _, row in ipairs(db:query("SELECT bytes FROM reusable WHERE key > ? AND key < ? "
    .. "ORDER BY rowid DESC LIMIT ?", index, index .. "g", LOOKED_AT)) do
    found[#found + 1] = unpacked(row)
  end
  return found
end

---@param db userdata
---@param build string
---@return table? the latest run, if all are of other builds
function reusable.latest_of_others(db, build)
  if db:query("SELECT 1 FROM reusable WHERE build = ? LIMIT 1", build)[1] then return nil end
  return unpacked(db:query("SELECT bytes FROM reusable ORDER BY rowid DESC LIMIT 1")[1])
end

---Drops the runs of all builds but those that stored one last.
---@param db userdata
---@param count integer
function reusable.keep_builds(db, count)
  local builds = db:query "SELECT build FROM reusable GROUP BY build ORDER BY max(rowid) DESC"
  for i = count + 1, #builds do
    db:query("DELETE FROM reusable WHERE build = ?", builds[i].build)
  end
end

---@param db userdata
---@param build string
---@param runs table<string, string> packed, by key
function reusable.put(db, build, runs)
  for key, bytes in pairs(runs) do
    db:query("INSERT OR REPLACE INTO reusable VALUES (?, ?, ?)", key, build, { bytes })
  end
  reusable.keep_builds(db, BUILDS)
end

---Removes the checkpoints that nothing has written for a month.
---@param folder string
---@return integer count
function reusable.remove_stale_checkpoints(folder)
  local count = 0
  for _, name in ipairs(files.names_in(folder)) do
    local path = folder .. "/" .. name
    local written = name:find(CHECKPOINT) and lfs.attributes(path, "modification")
    if written and os.time() - written > STALE_SECONDS and os.remove(path) then
      count = count + 1
    end
  end
  return count
end

return reusable
