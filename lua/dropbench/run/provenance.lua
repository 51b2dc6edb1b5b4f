-- Where results come from: the command, the moment, the build and the machine.
local digest = require "dropbench.base.digest"
local files = require "dropbench.base.files"
local lfs = require "lfs"
local system = require "dropbench.native.system"
local util = require "dropbench.base.util"

local provenance = {}

local ARITHMETIC = { m = "libm", mpfr = "MPFR", gmp = "GMP", lua = "Lua" } -- by what follows "lib"

---@param time integer? by os.time; the present moment by default
---@return string in ISO 8601
function provenance.timestamp(time) return os.date("!%Y-%m-%dT%H:%M:%SZ", time) end

---@param word string
---@return string
local function shell_word(word)
  return word:find("^[%w_./=,:+-]+$") and word or "'" .. word:gsub("'", "'\\''") .. "'"
end

---@return table the machine, with its name as `host`
function provenance.machine()
  local file <close> = io.open "/proc/sys/kernel/hostname"
  local named = os.getenv "DROPBENCH_MACHINE"
  return util.merged(system.machine(), { host = named ~= "" and named or file and file:read() })
end

---What must be equal for two timings to be comparable.
---@param machine table
---@return string? nil if the host is not known
function provenance.machine_name(machine)
  if not machine.host then return nil end
  return ("%s (%s), threads=%s ranks=%s jobs=%s"):format(machine.host, machine.cpu, machine.threads,
    machine.ranks or 1, machine.jobs or 1)
end

---The fields that every stored document starts with.
---@param title string
---@param words string[] the program's arguments
---@return table
function provenance.heading(title, words)
  return {
    id = files.unique(), title = title, started = provenance.timestamp(),
    command = "dropbench " .. table.concat(util.map(words, shell_word), " "),
    build = system.build(), machine = provenance.machine(),
  }
end

---@param folder string
---@param lines string[] gets the name and digest of each module under it
local function add_modules(folder, lines)
  for name in lfs.dir(folder) do
    local path = folder .. "/" .. name
    if name:find("^[^.].*%.lua$") then
      lines[#lines + 1] = name .. " " .. digest.of(files.read(path))
    elseif name:find("^[^.]") and lfs.attributes(path, "mode") == "directory" then
      add_modules(path, lines)
    end
  end
end

---Digests of all that computes, by name: the running executable, dropbench's Lua modules, and the
---libraries that do arithmetic. The commit would miss other flags, and edits.
---@return table<string, string>
function provenance.build_digests()
  local modules = {}
  add_modules(system.paths().lua, modules)
  table.sort(modules)
  local digests = {
    ["the executable"] = digest.of(files.read "/proc/self/exe"),
    ["dropbench's Lua code"] = digest.of(table.concat(modules, "\n")),
  }
  for path in files.read("/proc/self/maps"):gmatch(" (/[^\n]*)") do
    local name = ARITHMETIC[path:match("/lib(%a+)[-%d.]*%.so[%d.]*$")]
    if name and not digests[name] and files.is_file(path) then
      digests[name] = digest.of(files.read(path))
    end
  end
  return digests
end

---@return string the build, for people to read
function provenance.build_name()
  local build = system.build()
  return ("%s %s, %s, %s"):format(build.version, build.commit, build.compiler, build.flags)
end

return provenance
