-- Finished runs in a store, by the key of all that determined them.
local failure = require "dropbench.failure"
local lfs = require "lfs"
local packing = require "dropbench.packing"

local reusable = {}

reusable.BUILDS = 3 -- whose runs a store keeps; no other build could use them

local CHECKPOINT = "^" .. ("%x"):rep(32) .. "%.h5"
local STALE_SECONDS = 30 * 86400

---@param db userdata
---@param key string
---@return table? nil if there is none, or it is damaged: the run is then made again
function reusable.get(db, key)
  local found = db:query("SELECT bytes FROM reusable WHERE key = ?", key)[1]
  if not found then return nil end
  local intact, value = failure.protect(packing.unpack, found.bytes)
  return intact and value or nil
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
  reusable.keep_builds(db, reusable.BUILDS)
end

---Removes the checkpoints that nothing has written for a month.
---@param folder string
---@return integer count
function reusable.remove_stale_checkpoints(folder)
  local count = 0
  if lfs.attributes(folder, "mode") ~= "directory" then return count end
  for name in lfs.dir(folder) do
    local path = folder .. "/" .. name
    local written = name:find(CHECKPOINT) and lfs.attributes(path, "modification")
    if written and os.time() - written > STALE_SECONDS and os.remove(path) then
      count = count + 1
    end
  end
  return count
end

return reusable
