-- What make install and make dist deliver, and the commit that they record.
local cli = require "support.cli"
local lfs = require "lfs"
local tap = require "support.tap"

local function output(command)
  command.env = { MAKEFLAGS = false, GIT_DIR = false, GIT_INDEX_FILE = false }
  local result = cli.spawn(command)
  assert(result.status == 0, result.stdout .. result.stderr)
  return (result.stdout:gsub("\n$", ""))
end

local function commit_of(tree)
  return output { cli.source .. "/build-aux/commit-id", tree }
end

local stage = output { "realpath", cli.tmpdir() }
local function make_staged(goal)
  output { "make", "-C", cli.build, goal, "DESTDIR=" .. stage .. "/staged here" }
end

make_staged "install"
local program = output { "find", stage, "-type", "f", "-name", "dropbench" }
local staged_prefix, prefix = program:match "^(.*)/[^/]+/dropbench$", stage .. "/moved here"
output { "cp", "-a", staged_prefix, prefix }

tap.test("make uninstall leaves no file, and no folder of ours", function()
  make_staged "uninstall"
  tap.equal(output { "find", stage .. "/staged here", "!", "-type", "d" }, "")
  -- The prefix itself may be in a folder of that name, as distcheck's is in a clone.
  tap.equal(output { "find", staged_prefix, "-mindepth", "1", "-name", "dropbench" }, "")
end)

tap.test("an installed program can be moved, and uses its own copy of the data", function()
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

tap.test("any user can verify a shipped case and their own, with spaces in every path", function()
  local home = cli.tmpdir() .. "/my work"
  output { "mkdir", "-p", home .. "/my cases" }
  output { "cp", prefix .. "/share/dropbench/cases/young-laplace.lua", home .. "/my cases/a b.lua" }
  tap.equal(output { "find", prefix, "!", "-perm", "-o=r" }, "", "unreadable to others")
  local listing = { "find", prefix, "-printf", "%p %T@\n" }
  local before = output(listing)
  local verdicts = output { prefix .. "/bin/dropbench", "verify", "instruments", "my cases/a b.lua",
    "--study", "norms", "--study", "jump", "--out", "my report", cwd = home }
  tap.matches(verdicts, "\n# instruments/norms +pass [^\n]* agrees", "with its installed baseline")
  tap.matches(verdicts, "\n# a b/jump +pass ")
  tap.matches(cli.read(home .. "/my report/index.html"), "a b")
  tap.equal(output(listing), before, "the prefix is not written to")
end)

tap.test("a scripted model compiles against the installed headers", function()
  local home = cli.tmpdir()
  cli.write(home .. "/m.lua", [[return dropbench.model { name = "m", base = "weak",
    source = function(s) return { c = dropbench.math.exp(s.u) } end }]])
  tap.matches(output { "env", "DROPBENCH_CACHE=" .. home, prefix .. "/bin/dropbench", "run",
    "droplet-convergence", "dim=1", "max_steps=1", "model=m.lua", cwd = home },
    "cells, m\nFinished")
end)

tap.test("the installed nightly script finds the program on the PATH", function()
  local home = cli.tmpdir()
  output { "env", "-u", "DROPBENCH", "PATH=" .. prefix .. "/bin:" .. os.getenv "PATH",
    prefix .. "/share/dropbench/scripts/nightly.sh", "a night", "instruments", "--study", "norms",
    cwd = home }
  tap.matches(cli.read(home .. "/a night/verify.tap"), "\n# instruments/norms +pass ")
end)

tap.test("the installed manual has its man page, and no dead link", function()
  tap.ok(lfs.attributes(prefix .. "/share/man/man1/dropbench.1"))
  local manual, dead = prefix .. "/share/doc/dropbench", {}
  tap.ok(lfs.attributes(manual .. "/README.md"))
  for page in output { "find", manual, "-name", "*.md" }:gmatch "[^\n]+" do
    local prose = cli.read(page):gsub("\n```.-\n```", ""):gsub("`[^`\n]*`", "")
    for _, link in ipairs { "%]%(([^)#%s]+)", ' src="([^"]+)', ' href="([^"#]+)' } do
      for target in prose:gmatch(link) do
        if not target:find "^%a+:" and not lfs.attributes(page:match "^.*/" .. target) then
          table.insert(dead, page:sub(#manual + 2) .. ": " .. target)
        end
      end
    end
  end
  tap.equal(table.concat(dead, "\n"), "")
end)

tap.test("a program that has lost its modules says what to do", function()
  output { "rm", "-r", prefix .. "/share/dropbench/lua" }
  local result = cli.spawn { prefix .. "/bin/dropbench", "--version" }
  -- It falls back on its configured folder, where a dropbench may well be installed.
  tap.matches(result.stdout .. result.stderr,
    result.status == 0 and "^dropbench %d" or "install it with make install")
end)

local distribution = "the distribution holds every tracked file, and knows its commit"
if lfs.attributes(cli.source .. "/.git") then
  tap.test(distribution, function()
    local tree = cli.tmpdir() .. "/dropbench"
    output { "make", "-C", cli.build, "distdir", "distdir=" .. tree }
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
