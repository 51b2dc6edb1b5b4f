-- From C text to a shared object, with the compiler and the flags that built the program.
local cache = require "dropbench.model.cache"
local digest = require "dropbench.base.digest"
local failure = require "dropbench.base.failure"
local files = require "dropbench.base.files"
local system = require "dropbench.native.system"
local util = require "dropbench.base.util"

local compile = {}

local SHOWN_BYTES = 2000 -- of a compiler's complaint

---@param text string?
---@return string[]
local function words_of(text)
  local words = {}
  for word in (text or ""):gmatch("%S+") do words[#words + 1] = word end
  return words
end

---The headers of ours that a text includes, however indirectly.
---@param text string
---@param found table<string, string> gets their digests, by name
---@return table<string, string> found
local function headers_of(text, found)
  for name in text:gmatch('#%s*include%s*"([^"]+)"') do
    if not found[name] then
      local path = system.paths().headers .. "/" .. name
      if not files.is_file(path) then
        failure.input("a scripted model needs the header %s; install dropbench again", path)
      end
      local header = files.read(path)
      found[name] = digest.of(header)
      headers_of(header, found)
    end
  end
  return found
end

---@return string[] the compiler and its flags, without any file
function compile.command_line()
  local build, toolchain = system.build(), system.toolchain()
  local words = words_of(os.getenv "DROPBENCH_CC")
  if not words[1] then words = words_of(toolchain.program) end
  util.extend(words, words_of(("%s %s -g0 -fPIC -shared -pipe -D_XOPEN_SOURCE=700 -DDB_LANES=%d")
    :format(build.flags, toolchain.kernel_flags, build.lanes)))
  return util.extend(words, words_of(os.getenv "DROPBENCH_CFLAGS"))
end

---A digest of all that the object depends on. The processor counts for the sake of -march=native.
---@param source string
---@param words string[]
---@return string
local function key_of(source, words)
  local build, headers = system.build(), headers_of(source, {})
  local parts = { source, table.concat(words, " "), build.version, build.compiler,
    system.machine().cpu }
  for _, name in ipairs(util.sorted_keys(headers)) do table.insert(parts, name .. headers[name]) end
  return digest.of(table.concat(parts, "\0"))
end

---@param source string
---@param words string[]
---@param scratch string starts the names of its files
---@return string bytes
local function run_compiler(source, words, scratch)
  local input, output = scratch .. ".c", scratch .. ".out"
  local _ <close> = setmetatable({}, { __close = function()
    os.remove(input)
    os.remove(output)
  end })
  files.write(input, source)
  local ended, obstacle = system.spawn(util.extend(util.merged(words),
    { "-I" .. system.paths().headers, input, "-o", output, "-lm" }))
  if not ended then
    failure.input("a scripted model needs a C compiler (%s); install it, or name another with "
      .. "DROPBENCH_CC", obstacle)
  elseif ended.status ~= 0 or not files.is_file(output) then
    failure.input("%s could not compile the model's kernels (status %d)%s", words[1], ended.status,
      (":\n" .. ended.stderr:sub(1, SHOWN_BYTES)):gsub(":?%s*$", ""))
  end
  return files.read(output)
end

local ready = {} -- paths by source, so that a sweep reads the headers once

---@param source string C, which may include the headers of src/base, src/model and src/scheme
---@return string path of the shared object
function compile.library(source)
  if not (ready[source] and files.is_file(ready[source])) then
    local words = compile.command_line()
    ready[source] = cache.entry(key_of(source, words), function(scratch)
      return run_compiler(source, words, scratch)
    end)
  end
  return ready[source]
end

return compile
