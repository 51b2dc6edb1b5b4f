-- What a study's results were made from, and whether that has changed since. Contents count and
-- places do not, because shards may run from different folders, and a folder may move.
local dependencies = require "dropbench.problem.dependencies"
local files = require "dropbench.base.files"
local packing = require "dropbench.base.packing"
local tracing = require "dropbench.problem.tracing"
local util = require "dropbench.base.util"

local freshness = {}

local CURRENT = "is of the present script" -- the name of the check that an outdated study fails

---@param case Case
---@return string a digest of its script, and of all that the script took while it was loaded
function freshness.digest(case)
  return packing.digest(packing.pack(dependencies.loaded(case))):sub(1, 16)
end

---@param case { script: string }
---@param read table<string, string> as in a ledger
---@param written table<string, true>? files of the study's own making, which are left out
---@return table<string, string>? the same digests, by path from the script's folder if inside it
function freshness.files(case, read, written)
  local named, folder = {}, case.script:match "^.*/"
  for name, content in pairs(read) do
    local path = name:find "^%$" and name or files.absolute(name)
    if path:sub(1, #folder) == folder then path = path:sub(#folder + 1) end
    named[path] = not (written or {})[name] and content or nil
  end
  return next(named) and named or nil
end

---@param record table
---@return Check[] its checks, without the one that says that it is outdated
function freshness.own_checks(record)
  return util.filter(record.checks or {}, function(check) return check.name ~= CURRENT end)
end

---@param record table
---@param case table as a results document has it now
---@return boolean false too if either is from before digests were kept
function freshness.other_script(record, case)
  return (record.script_digest or case.digest) ~= (case.digest or record.script_digest)
end

---Gives a study a failed check if it was made from something else than there is now.
---@param record table gets a new list of checks
---@param case table as a results document has it now
---@param read table<string, string>? the files to compare
---@param present fun(name: string): string? the digest that a file has now, if that is known
function freshness.judge(record, case, read, present)
  local changed = freshness.other_script(record, case) and "the script, or something that it loads,"
  for _, name in ipairs(util.sorted_keys(read or {})) do
    changed = changed or (present(name) or read[name]) ~= read[name] and name
  end
  if not changed then return end
  record.checks = util.extend(freshness.own_checks(record), { {
    name = CURRENT, verdict = "fail", measured = changed .. " has changed since the study ran",
    reason = "Its other checks say nothing about the present script. Run the study again.",
  } })
end

---Judges a study that an earlier command ran against the files as they are now.
---@param record table
---@param case table as a results document has it now
---@param loaded boolean whether this command has loaded the case, and so knows its digest
function freshness.judge_kept(record, case, loaded)
  if not record.script_digest then return end
  if loaded then record.checks = freshness.own_checks(record) end
  local folder = tostring(case.script):match "^.*/" or ""
  freshness.judge(record, case, util.merged(record.read, not loaded and case.loaded or nil),
    function(name)
      if name:find "^%$" then return loaded and tracing.current(name) or nil end
      local path = name:find "^/" and name or folder .. name
      return files.is_file(path) and tracing.current(path) or nil
    end)
end

return freshness
