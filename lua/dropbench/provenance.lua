-- Where results come from: the command, the moment, the build and the machine.
local digest = require "dropbench.digest"
local files = require "dropbench.files"
local lfs = require "lfs"
local system = require "dropbench.native.system"
local util = require "dropbench.util"

local provenance = {}

local ARITHMETIC = { "/libm[.-][^/]*$", "/libmpfr[^/]*$", "/libgmp[^/]*$", "/liblua[^/]*$" }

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

---A digest of all that computes: the running executable, dropbench's Lua modules, and the size
---and date of the libraries that do arithmetic. The commit would miss other flags, and edits.
---@return string
function provenance.build_digest()
  local lines, libraries = { digest.of(files.read "/proc/self/exe") }, {}
  add_modules(system.paths().lua, lines)
  for path in files.read("/proc/self/maps"):gmatch(" (/[^\n]*)") do
    for _, pattern in ipairs(ARITHMETIC) do
      if path:find(pattern) and files.is_file(path) then libraries[path] = true end
    end
  end
  for path in pairs(libraries) do
    local found = lfs.attributes(path)
    lines[#lines + 1] = ("%s %d %d"):format(path, found.size, found.modification)
  end
  table.sort(lines)
  return digest.of(table.concat(lines, "\n"))
end

return provenance
