-- Draws mutants from the sites of the numerical core: seeded, uniformly and without repeats.
local cli = require "support.cli"
local random = require "dropbench.maths.random"
local sites = require "mutation.sites"

local drawing = {}

local FOLDERS = { "src/model", "src/scheme", "src/run", "src/limiter", "src/solver", "src/grid",
  "src/measure", "src/exact" }

-- The C files of the core, in a fixed order.
function drawing.files(root)
  local command, files = { "find", cwd = root, table.unpack(FOLDERS) }, {}
  for line in cli.spawn(command).stdout:gmatch "[^\n]+" do
    files[#files + 1] = line:match "^.*%.[ch]$"
  end
  table.sort(files)
  return files
end

-- One mutant { file, kind, first, last, replacement } for each site, shuffled.
function drawing.shuffled(root, files, seed)
  local generator, mutants = random.new(seed), {}
  local function one_of(count) return 1 + math.floor(generator:between(0, count)) end
  for _, file in ipairs(files) do
    for _, site in ipairs(sites.of(cli.read(root .. "/" .. file))) do
      table.insert(mutants, { file = file, kind = site.kind, first = site.first, last = site.last,
        replacement = site.replacements[one_of(#site.replacements)] })
    end
  end
  for i = #mutants, 2, -1 do
    local j = one_of(i)
    mutants[i], mutants[j] = mutants[j], mutants[i]
  end
  return mutants
end

-- The text of the mutant's file, with the mutant in it.
function drawing.apply(mutant, source)
  return source:sub(1, mutant.first - 1) .. mutant.replacement .. source:sub(mutant.last + 1)
end

-- Its place, and its line with the change marked.
function drawing.describe(mutant, source)
  local before = source:sub(1, mutant.first - 1)
  local _, breaks = before:gsub("\n", "")
  local line = ("%s«%s → %s»%s"):format(before:reverse():match("^[^\n]*"):reverse(),
    source:sub(mutant.first, mutant.last), mutant.replacement,
    source:match("^[^\n]*", mutant.last + 1))
  return mutant.file .. ":" .. breaks + 1, (line:gsub("%s+", " "):gsub("^ ", ""))
end

return drawing
