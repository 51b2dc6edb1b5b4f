-- The copies of the solver that src/bench/local.mk builds.
local failure = require "dropbench.base.failure"
local files = require "dropbench.base.files"
local hardware = require "dropbench.native.hardware"
local system = require "dropbench.native.system"

local copies = {}

---Looks in the build folder, then in a prefix that may have moved, then where make installs.
---@param name "scalar"|"counting"
---@return { new: function, counts: function, lanes: integer }
function copies.load(name)
  local here = system.paths().program:match("^(.*)/")
  local folders = { here .. "/copies", here .. "/../libexec/dropbench", hardware.copies_folder }
  for _, folder in ipairs(folders) do
    local path = ("%s/%s.so"):format(folder, name)
    if files.is_file(path) then return failure.as_input(hardware.load_copy, path) end
  end
  return failure.input("%s.so is neither built nor installed; run make", name)
end

return copies
