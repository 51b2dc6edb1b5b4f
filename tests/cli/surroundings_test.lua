-- Awkward text, a decimal comma, a read-only folder and a closed pipe, through whole commands.
local User = require "cli.user"
local cli = require "support.cli"
local tap = require "support.tap"

local TEXT = "q\"u'o `touch ran` # TODO <i>=x & \\input{z} %s\nok 99 - forged"

local user = User.new()
user:study [[local runs = t:sweep { cells = { 4, 6 } }
  t:order(runs, "alpha1", "L2", { at_least = 0.5 }) t:plot_convergence(runs)]]

local function shell(script, env)
  return cli.spawn { "bash", "-c", script, cli.program, cwd = user.folder, env = env }
end

tap.test("a title, a name and a path stay text in every file of every command", function()
  local script, out = "./" .. TEXT .. ".lua", "out " .. TEXT
  user:derive(script, ([[title = TEXT, parameters = { tag = "" }, studies = { { title = TEXT,
    run = function(t)
      local runs = t:sweep { cells = { 4, 6 }, tag = { TEXT, "=1+1" } }
      t:expect(TEXT, 1, { above = 0, reason = TEXT })
      t:table { title = TEXT, columns = { TEXT }, rows = { { TEXT }, { "=1+1" } } }
      t:plot_convergence(runs, nil, nil, { title = TEXT, x = { label = TEXT } })
    end } }]]):gsub("TEXT", function() return ("%q"):format(TEXT) end))
  for _, words in ipairs {
    { "list", script }, { "verify", script, "--plan" }, { "verify", script, "--out", out },
    { "baseline", "--update", "--out", out }, { "history", "--all", "--out", out },
    { "export", script, "--out", out .. "/" .. TEXT },
    { "score", script, out .. "/" .. TEXT, "t=0", "--name", TEXT, "--out", out .. "/score" },
  } do
    local result = user:run(table.unpack(words))
    tap.equal(result.status, 0, words[1] .. ": " .. result.stderr)
    tap.ok(not result.stdout:find "\nok 99" and not result.stderr:find "gnuplot", words[1])
  end
  local function found(command) return shell(command, { OUT = out }).stdout end
  tap.equal(found "find . -name ran", "")
  tap.matches(found 'cat "$OUT"/figures/*.svg "$OUT"/index.html', "<svg.*`touch ran`.*&lt;i&gt;=x")
  tap.equal(found [[grep -rlF '<i>=x' --include='*.html' --include='*.svg' --include='*.md' .]], "")
  tap.matches(found 'cat "$OUT"/tables/*.tex', "\\# TODO .*\\textbackslash{}input")
  tap.matches(found 'cat "$OUT"/tables/*.csv', '"q""u\'o .*\n\'=1%+1')
end)

user:write("comma",
  'LC_NUMERIC\ndecimal_point ","\nthousands_sep "."\ngrouping 3\nEND LC_NUMERIC\n')
shell "mkdir locales && localedef --force --inputfile ./comma locales/comma"
local COMMA = { LOCPATH = user:path "locales", LC_NUMERIC = "comma", LC_ALL = false, LANG = "C" }
local name = "a locale with a decimal comma changes no file, even if a script takes it up"
if shell("env printf %.1f 1", COMMA).stdout == "1,0" then
  tap.test(name, function()
    user:write("local.lua", 'os.setlocale "" return dropbench.derive("wave.lua", {})')
    local run = '"$0" run local.lua u=0.5 --json --out o | grep -v seconds; cat o/*.csv o/figures/*'
    local plain, comma = shell(run, { LC_ALL = "C" }), shell(run, COMMA)
    tap.matches(comma.stdout, '"u":0%.5.*<svg')
    tap.ok(comma.stdout == plain.stdout and comma.stderr == "", comma.stderr)
  end)
else
  tap.skip(name, "localedef cannot make a locale here; it needs the package locales")
end

-- Permissions do not hold root back, so root acts as nobody.
local function as_reader(words)
  return shell([[[ "$(id -u)" = 0 ] && as='setpriv --reuid=65534 --regid=65534 --clear-groups'
    cd locked && $as "$0" ]] .. words)
end
shell [[mkdir locked && cp wave.lua case.lua locked && "$0" verify case.lua --out locked/kept
  chmod a+rx . && chmod -R a=rX locked]]
name = "in a read-only folder, what needs no file works, and what does is refused at once"
if as_reader("--version").status == 0 then
  tap.test(name, function()
    local result = as_reader "verify case.lua"
    tap.matches(result.stderr, "Permission denied; there will be no report")
    tap.matches(result.stdout, "\n# PASS: 1 passed")
    tap.equal({ result.status, as_reader("history --out kept").status }, { 0, 0 })
    for _, words in ipairs {
      "run wave.lua t_end=1e9 --out .", "run wave.lua t_end=1e9 --checkpoint c.h5",
      "sweep wave.lua t_end=1e9 --out o", "verify case.lua --junit j.xml", "report kept",
      "export wave.lua --out start.h5",
    } do
      result = as_reader(words)
      tap.matches(result.stderr, "^dropbench: cannot [^\n]*Permission denied\n$", words)
      tap.equal(result.status, 2, words)
    end
  end)
else
  tap.skip(name, "no user without privileges can run this build")
end
shell "chmod -R u+w locked"

tap.test("a closed pipe ends a command quietly, and leaves its store usable", function()
  for _, words in ipairs { "list", "run wave.lua", "verify case.lua --out piped" } do
    local result = shell([[exec 3> >(:); wait $!; "$0" ]] .. words .. " >&3; echo $?")
    tap.equal({ result.stdout, result.stderr }, { "141\n", "" }, words)
  end
  tap.equal(user:run("verify", "case.lua", "--out", "piped").status, 0)
end)

tap.done()
