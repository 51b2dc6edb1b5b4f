-- Imports run one way: Lua modules form no cycle, and a C folder includes only earlier ones.
local cli = require "support.cli"
local tap = require "support.tap"
local util = require "dropbench.util"

-- What each folder of src/ may include besides itself and base; see docs/architecture.md.
local MAY_INCLUDE = {
  base = "", model = "", exact = "", grid = "", mpi = "",
  scheme = "model",
  solver = "model scheme grid",
  measure = "model solver",
  io = "solver measure",
  score = "model scheme measure io",
  bench = "solver",
  api = "exact",
  bind = "model exact grid mpi scheme solver measure io score bench",
}
local ONLY_IN = { ["lua.h"] = "bind", ["lauxlib.h"] = "bind", ["mpi.h"] = "mpi" }

-- The text of each file under a folder whose name matches, by its path from there.
local function sources(folder, name)
  local root, texts = cli.source .. "/" .. folder .. "/", {}
  for path in cli.spawn { "find", ".", "-name", name, cwd = root }.stdout:gmatch "%./([^\n]+)" do
    texts[path] = cli.read(root .. path)
  end
  return texts
end

-- A require inside a function counts like any other.
local function required(text)
  local names = {}
  for name in text:gsub("%-%-[^\n]*", ""):gmatch "require%s*%(?%s*[\"']([%w_.]+)[\"']" do
    names[#names + 1] = name
  end
  return names
end

local function first_cycle(graph)
  local cleared = {}
  local function visit(name, path)
    local longer, start = util.extend(util.merged(path), { name }), util.index_of(path, name)
    if start then return table.concat(longer, " > ", start) end
    for _, other in ipairs(not cleared[name] and graph[name] or {}) do
      local cycle = visit(other, longer)
      if cycle then return cycle end
    end
    cleared[name] = true
  end
  for _, name in ipairs(util.sorted_keys(graph)) do
    local cycle = visit(name, {})
    if cycle then return cycle end
  end
end

local modules = {}
for path, text in pairs(sources("lua", "*.lua")) do
  modules[path:gsub("%.lua$", ""):gsub("/init$", ""):gsub("/", ".")] = required(text)
end

tap.test("no Lua module requires itself, however indirectly or late", function()
  tap.equal(first_cycle(modules), nil)
  local late = required "local function f() return require('dropbench.study').new end"
  tap.matches(first_cycle(util.merged(modules, { ["dropbench.util"] = late })), "dropbench.study >")
end)

tap.test("nothing but the command line requires a command", function()
  for name, others in pairs(modules) do
    for _, other in ipairs(name == "dropbench.cli" and {} or others) do
      tap.ok(not other:find "^dropbench%.commands%.", name .. " requires " .. other)
    end
  end
end)

tap.test("each C folder includes only the folders and libraries that it may know", function()
  for path, text in pairs(sources("src", "*.[ch]")) do
    local folder = path:match "^([^/]+)/"
    if folder then
      tap.ok(MAY_INCLUDE[folder], "a place in the order for src/" .. folder)
      local allowed = (" base %s %s "):format(folder, MAY_INCLUDE[folder])
      for other in text:gmatch '#%s*include%s*"([%w_]+)/' do
        tap.ok(allowed:find(" " .. other .. " "), ("src/%s includes %s/"):format(path, other))
      end
      for header in text:gmatch "#%s*include%s*<(.-)>" do
        tap.equal(ONLY_IN[header] or folder, folder, ("src/%s includes %s"):format(path, header))
      end
    end
  end
end)

tap.done()
