-- Files and folders, with errors that name the path.
local failure = require "dropbench.base.failure"
local lfs = require "lfs"

local files = {}

local UTF16_UNITS = { ["\xFF\xFE"] = "<I2", ["\xFE\xFF"] = ">I2" } -- by byte-order mark

---@param path string
---@return boolean
function files.is_file(path) return lfs.attributes(path, "mode") == "file" end

---@param folder string
---@return string[] the names in it, but for "." and ".."; none if there is no such folder
function files.names_in(folder)
  local names = {}
  if lfs.attributes(folder, "mode") ~= "directory" then return names end
  for name in lfs.dir(folder) do
    if name ~= "." and name ~= ".." then names[#names + 1] = name end
  end
  return names
end

---@param path string
---@return string
function files.read(path)
  local file <close>, problem = io.open(path, "rb")
  if not file then failure.input("cannot read %s", problem) end
  local text, reason = file:read("a")
  return text or failure.input("cannot read %s: %s", path, reason)
end

---@param bytes string
---@param unit string the format of one unit, for string.unpack
---@return string? nil if the bytes are not UTF-16
local function from_utf16(bytes, unit)
  if #bytes % 2 == 1 then return nil end
  local characters, at = {}, 1
  while at < #bytes do
    local code = unit:unpack(bytes, at)
    local second = code >> 10 == 0x36 and at + 2 < #bytes and unit:unpack(bytes, at + 2)
    if second and second >> 10 == 0x37 then -- a pair of surrogates
      code, at = 0x10000 + ((code & 0x3FF) << 10) + (second & 0x3FF), at + 2
    elseif code == 0 or code >> 11 == 0x1B then
      return nil
    end
    characters[#characters + 1], at = utf8.char(code), at + 2
  end
  return table.concat(characters)
end

---A file as an editor saved it, without its byte-order mark, and with "\n" at the ends of lines.
---UTF-16, which Windows PowerShell writes, becomes UTF-8.
---@param path string
---@return string
function files.read_text(path)
  local text = files.read(path)
  local unit = UTF16_UNITS[text:sub(1, 2)]
  if unit then
    text = from_utf16(text, unit)
      or failure.input("%s starts like UTF-16, but is not; save it as UTF-8", path)
  end
  return (text:gsub("^\u{FEFF}", ""):gsub("\r\n?", "\n"))
end

local open = io.open -- as it is before `tracing` watches it

---Text that no other process has, on any machine. A script may have seeded Lua's own generator.
---@return string 16 hexadecimal digits
function files.unique()
  local source <close> = assert(open("/dev/urandom", "rb"))
  source:setvbuf "no"
  return ("%016x"):format((string.unpack("i8", source:read(8))))
end

---@param path string
---@return string
function files.absolute(path)
  if path:sub(1, 1) == "/" then return path end
  return (lfs.currentdir() or ".") .. "/" .. path:gsub("^%./+", "")
end

---@param a string
---@param b string
---@return boolean whether both paths lead to one file
function files.same(a, b)
  local first, second = lfs.attributes(a), lfs.attributes(b)
  return first ~= nil and second ~= nil and first.dev == second.dev and first.ino == second.ino
end

---Whether a file may be put here. Ours are renamed into place, which would do away with a pipe or
---a device of that name, and with a link such as /dev/stdout.
---@param path string
---@return boolean
function files.is_place_for_file(path)
  return path:find("[^/]$") ~= nil and not path:find("^/dev/std")
    and (lfs.attributes(path, "mode") or "file") == "file"
end

---Replaces a file in one step, so that an interruption leaves the old one or the new one.
---@param path string
---@param text string
function files.write(path, text)
  local partial = ("%s.%s.partial"):format(path, files.unique())
  local file, problem = io.open(partial, "wb")
  if not file then failure.input("cannot write %s: %s", path, problem:sub(#partial + 3)) end
  local written, write_problem = file:write(text)
  local closed, close_problem = file:close()
  if written and closed then written, write_problem = os.rename(partial, path) end
  if not (written and closed) then
    os.remove(partial)
    failure.input("cannot write %s: %s", path, write_problem or close_problem)
  end
end

---Makes a folder and its parents, and tries it, so that no long run ends with nowhere to write.
---@param path string
function files.prepare_folder(path)
  if path == "" then failure.input("the output folder needs a name") end
  for stop in (path .. "/"):gmatch("[^/]+()") do
    local folder = path:sub(1, stop - 1)
    local made, problem = lfs.mkdir(folder)
    local mode = lfs.attributes(folder, "mode")
    if not made and mode ~= "directory" then
      failure.input("cannot make the folder %s: %s", folder,
        mode and "a file has that name" or problem)
    end
  end
  local trial = ("%s/.trial-%s"):format(path, files.unique())
  local file, problem = io.open(trial, "wb")
  if not file then failure.input("cannot write in %s: %s", path, problem:sub(#trial + 3)) end
  file:close()
  os.remove(trial)
end

---Refuses a file that could not be written, before the work and not after it.
---@param option string that names it
---@param path string
function files.prepare_file(option, path)
  if not files.is_place_for_file(path) then
    failure.input("%s needs the name of a file, not '%s'", option, path)
  end
  files.prepare_folder(path:match("^.*/") or ".")
end

---`path`, taken from the folder of the script that is calling if it is relative.
---@param path string
---@return string
function files.beside_script(path)
  for level = 2, math.huge do
    local frame = debug.getinfo(level, "S")
    if not frame or path:sub(1, 1) == "/" then break end
    if failure.is_script(frame) then return (frame.source:match("^@(.*/)") or "") .. path end
  end
  return path
end

return files
