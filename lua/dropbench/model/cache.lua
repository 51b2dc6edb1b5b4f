-- The user's folder of compiled models. An entry is a shared object followed by the digest of its
-- key and its bytes, which a loader ignores; so it is one file, and damage to it shows.
local digest = require "dropbench.base.digest"
local failure = require "dropbench.base.failure"
local files = require "dropbench.base.files"
local lfs = require "lfs"
local system = require "dropbench.native.system"
local workers = require "dropbench.native.workers"

local cache = {}

local SEAL = 32 -- characters of a digest
local DAY = 24 * 3600
local UNUSED_SECONDS = 30 * DAY -- after which an entry is removed
local POLL_SECONDS = 0.05

---@param name string
---@return string? the variable of the environment, unless it is empty
local function setting(name) return (os.getenv(name) or ""):match(".+") end

---@param folder string absolute
---@return boolean? usable whether it is, or has been made, this user's alone
---@return string? obstacle
local function claim(folder)
  for stop in folder:gmatch("[^/]+()/") do lfs.mkdir(folder:sub(1, stop - 1)) end
  return system.private_folder(folder)
end

---What lies in it is run as code, so no one else may be able to write there.
---@return string the first folder that will do
function cache.folder()
  local named = setting "DROPBENCH_CACHE"
  if named then
    named = files.absolute(named):gsub("(.)/+$", "%1")
    local usable, obstacle = claim(named)
    return usable and named
      or failure.input("DROPBENCH_CACHE=%s cannot hold compiled models: %s", named, obstacle)
  end
  local home = setting "XDG_CACHE_HOME" or setting "HOME" and setting "HOME" .. "/.cache"
  local folders, obstacles = { ("%s/dropbench-%d"):format(setting "TMPDIR" or "/tmp",
    system.user_id()) }, {}
  if home then table.insert(folders, 1, home .. "/dropbench") end
  for i, folder in ipairs(folders) do
    local usable, obstacle = claim(files.absolute(folder))
    if usable then return files.absolute(folder) end
    obstacles[i] = ("%s: %s"):format(folder, obstacle)
  end
  return failure.input("no folder can hold compiled models (%s); name one with DROPBENCH_CACHE",
    table.concat(obstacles, "; "))
end

---@param path string of an entry
---@return string? bytes nil if it is missing or damaged
function cache.read(path)
  local file <close> = files.is_file(path) and io.open(path, "rb")
  local sealed = file and file:read "a" or ""
  local bytes = sealed:sub(1, -SEAL - 1)
  return sealed:sub(-SEAL) == digest.of(path:match("[^/]*$") .. bytes) and bytes or nil
end

---Removes entries that have long been unused, and what killed processes have left.
---@param folder string
local function prune(folder)
  for _, name in ipairs(files.names_in(folder)) do
    local path, ending = folder .. "/" .. name, name:match("^model%-" .. ("%x"):rep(SEAL) .. "(.*)")
    local age = ending and os.time() - (lfs.attributes(path, "modification") or math.huge)
    if age and age > (ending == ".so" and UNUSED_SECONDS or DAY) then os.remove(path) end
  end
end

---@param path string
---@return userdata? to be closed; nil where locking fails, which costs only some work twice
local function wait_for_lock(path)
  while true do
    local lock, trouble = system.try_lock(path)
    if lock or trouble then return lock end
    workers.sleep(POLL_SECONDS)
  end
end

---An entry, which is made first unless it is there and whole. Of the processes that want it at the
---same time, one makes it.
---@param key string a digest
---@param make fun(scratch: string): string gives its bytes, and may use names that start so
---@return string path
function cache.entry(key, make)
  local folder = cache.folder()
  local path = ("%s/model-%s.so"):format(folder, key)
  if cache.read(path) then
    lfs.touch(path)
    return path
  end
  local _ <close> = wait_for_lock(path)
  if not cache.read(path) then
    prune(folder)
    local bytes = make(("%s.%s"):format(path, files.unique()))
    files.write(path, bytes .. digest.of(path:match("[^/]*$") .. bytes))
  end
  return path
end

---@param path string of an entry
---@return { key: string, bytes: string } for a process that may not see this folder
function cache.parcel(path)
  return { key = path:match("(%x+)%.so$"), bytes = cache.read(path)
    or failure.input("%s has been removed or damaged while it was in use", path) }
end

---@param parcel table from `cache.parcel`
---@return string path of the same entry in this process's own folder
function cache.receive(parcel)
  return cache.entry(parcel.key, function() return parcel.bytes end)
end

return cache
