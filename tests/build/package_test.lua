-- What make install and make dist deliver, and the commit that they record.
local cli = require "support.cli"
local lfs = require "lfs"
local tap = require "support.tap"

local build = cli.program:match "^(.*)/"

local function output(command)
  command.env = { MAKEFLAGS = false, GIT_DIR = false, GIT_INDEX_FILE = false }
  local result = cli.spawn(command)
  assert(result.status == 0, result.stdout .. result.stderr)
  return (result.stdout:gsub("\n$", ""))
end

local function commit_of(tree)
  return output { cli.source .. "/build-aux/commit-id", tree }
end

tap.test("an installed program can be moved, and uses its own copy of the data", function()
  local stage = output { "realpath", cli.tmpdir() }
  output { "make", "-C", build, "install", "DESTDIR=" .. stage .. "/staged" }
  local program = output { "find", stage, "-type", "f", "-name", "dropbench" }
  local prefix = stage .. "/moved here"
  assert(os.rename(program:match "^(.*)/[^/]+/dropbench$", prefix))
  assert(lfs.link(prefix .. "/bin/dropbench", stage .. "/link", true))

  local data = prefix .. "/share/dropbench/"
  local script = cli.write(stage .. "/where.lua",
    "print(package.searchpath('dropbench.cli', package.path))")
  tap.equal(output { stage .. "/link", "lua", script }, data .. "lua/dropbench/cli.lua")
  tap.equal(output { stage .. "/link", "list", cwd = "/" }, output { cli.program, "list" })
  for _, folder in ipairs { "lua", "cases", "reference", "reports/templates" } do
    tap.equal(output { "diff", "-r", "-x", "*~", cli.source .. "/" .. folder, data .. folder }, "")
  end
end)

local distribution = "the distribution holds every tracked file, and knows its commit"
if lfs.attributes(cli.source .. "/.git") then
  tap.test(distribution, function()
    local tree = cli.tmpdir() .. "/dropbench"
    output { "make", "-C", build, "distdir", "distdir=" .. tree }
    local absent = {}
    for file in output { "git", "-C", cli.source, "ls-files", "-z" }:gmatch "[^\0]+" do
      if not lfs.attributes(tree .. "/" .. file) and file ~= ".gitignore" then
        table.insert(absent, file)
      end
    end
    tap.equal(absent, {})
    tap.equal(commit_of(tree), commit_of(cli.source))
  end)
else
  tap.skip(distribution, "not a git checkout")
end

tap.test("the commit id follows commits and uncommitted changes", function()
  local tree = cli.tmpdir()
  local function git(...)
    return output { cwd = tree, "git", "-c", "user.name=test", "-c", "user.email=test@invalid",
      "-c", "commit.gpgsign=false", ... }
  end
  tap.equal(commit_of(tree), "unknown")
  git "init"
  cli.write(tree .. "/file", "one")
  git("add", "file")
  git("commit", "-m", "Add a file")
  local head = git("rev-parse", "HEAD"):sub(1, 12)
  tap.equal(commit_of(tree), head)
  cli.write(tree .. "/file", "another")
  tap.equal(commit_of(tree), head .. "-dirty")
end)

tap.done()
