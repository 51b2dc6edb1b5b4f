-- The output folder. A list kept in it says which files the last report wrote: those are replaced,
-- and no other file is ever deleted or overwritten.
local failure = require "dropbench.base.failure"
local files = require "dropbench.base.files"
local lfs = require "lfs"
local util = require "dropbench.base.util"

local LIST, LIST_HEADER = ".dropbench-report", "dropbench-report-files 1\n"
local PAGE_MARK = '<meta name="generator" content="dropbench">'
local LONGEST_STEM = 100

---@class ReportFolder
---@field root string
---@field claimed table<string, boolean> the stems given out so far
---@field serials table<string, integer> the last number that each stem was given
local Folder = {}
Folder.__index = Folder

---@param path string
---@return boolean
local function exists(path)
  return lfs.symlinkattributes(path, "mode") ~= nil
end

---@param path string
---@param amount integer
---@return string|nil
local function read(path, amount)
  local file <close> = io.open(path, "rb")
  return file and file:read(amount)
end

---@param name any
---@return boolean whether a report could have written a table or figure of that name
function Folder.is_exhibit(name)
  local part = type(name) == "string" and name:match("^(%l+)/%w[%w_-]*%.%w+$")
  return part == "tables" or part == "figures"
end

---Makes the folder if need be, and clears the last report's tables and figures from it.
---@param root string
---@param kept string[]? files of the last report that stay for the new one
---@return ReportFolder
function Folder.open(root, kept)
  if type(root) ~= "string" or root == "" then
    failure.input("a report needs the name of a folder")
  end
  files.prepare_folder(root)
  root = root:gsub("/+$", "")
  local list = files.is_file(root .. "/" .. LIST) and files.read_text(root .. "/" .. LIST) or ""
  if list ~= "" and list:sub(1, #LIST_HEADER) ~= LIST_HEADER then
    failure.input("%s/%s is not a list that this dropbench can read; choose another folder",
      root, LIST)
  end
  local new_list = LIST_HEADER
  for _, name in ipairs(kept or {}) do
    if not exists(root .. "/" .. name) then
      failure.input("%s/%s is to be kept, but is missing", root, name)
    elseif not list:find("\n" .. name .. "\n", 1, true) then
      failure.input("%s/%s is to be kept, but %s is missing or does not list it", root, name, LIST)
    end
    new_list = new_list .. name .. "\n"
  end
  for line in list:gmatch("[^\n]+") do
    if Folder.is_exhibit(line) and not util.index_of(kept or {}, line) then
      os.remove(root .. "/" .. line)
    end
  end
  files.write(root .. "/" .. LIST, new_list)
  return Folder.as_it_is(root)
end

---@param root string
---@return ReportFolder
function Folder.as_it_is(root)
  return setmetatable({ root = root, claimed = {}, serials = {} }, Folder)
end

---@param name string
---@return string
function Folder:path(name)
  return self.root .. "/" .. name
end

---Reserves a set of files with a common stem, made of the harmless characters of `wish` and
---numbered if it is taken. Stems are in lower case, as some file systems ignore case.
---@param part "tables"|"figures"
---@param wish string
---@param extensions string[]
---@return string stem
function Folder:claim(part, wish, extensions)
  local base = wish:lower():gsub("[^a-z0-9_]+", "-"):gsub("^[_-]+", ""):sub(1, LONGEST_STEM)
  base = base:match("^(.*[^-])") or "unnamed"
  local function taken(stem)
    return self.claimed[part .. "/" .. stem] or util.any(extensions, function(extension)
      return exists(self:path(("%s/%s.%s"):format(part, stem, extension)))
    end)
  end
  local stem, serial = base, self.serials[part .. "/" .. base] or 1
  while taken(stem) do
    serial = serial + 1
    stem = base .. "-" .. serial
  end
  self.claimed[part .. "/" .. stem], self.serials[part .. "/" .. base] = true, serial
  files.prepare_folder(self:path(part))
  local list <close>, problem = io.open(self:path(LIST), "ab")
  if not list then failure.input("cannot write %s", problem) end
  for _, extension in ipairs(extensions) do
    list:write(("%s/%s.%s\n"):format(part, stem, extension))
  end
  local written, reason = list:flush()
  if not written then failure.input("cannot write %s: %s", self:path(LIST), reason) end
  return stem
end

---@param name string of a claimed file, or of the page
---@param content string
function Folder:write(name, content)
  files.write(self:path(name), content)
end

---index.html, unless something else has that name. A page of ours says so in its head.
---@return string
function Folder:page_name()
  local name, serial = "index.html", 1
  while exists(self:path(name)) and not (read(self:path(name), 512) or ""):find(PAGE_MARK, 1, true)
  do
    serial = serial + 1
    name = ("index-%d.html"):format(serial)
  end
  return name
end

return Folder
