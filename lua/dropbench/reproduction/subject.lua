-- What a reproduction is about: the paper, through the shipped cases, or a user's own cases.
local catalogue = require "dropbench.case.catalogue"
local freshness = require "dropbench.study.freshness"
local plan = require "dropbench.execute.plan"
local results = require "dropbench.store.results"
local util = require "dropbench.base.util"

local subject = {}

-- As the paper takes them. Any other case with a place in the paper comes after these.
local ORDER = { "hyperbolicity", "young-laplace", "stability", "manufactured",
  "droplet-convergence", "shock-column", "droplet-transport", "ellipse-oscillation" }

---@class Chapter: Outline of one case
---@field name string
---@field title string
---@field citation string?
---@field script string the word that names it in a command

---@class PageSubject
---@field chapters Chapter[]
---@field own boolean they are a user's
---@field package shipped table<string, Case>
---@field package costs table<string, number>
local Subject = {}
Subject.__index = Subject

---@return PageSubject
function subject.paper()
  local self = setmetatable({ chapters = {}, own = false, shipped = {}, costs = {} }, Subject)
  local function is_placed(record) return record.where end
  for _, name in ipairs(util.extend(util.merged(ORDER), catalogue.names())) do
    if not self.shipped[name] then
      self.shipped[name] = catalogue.load(name)
      local outline = results.outline(self.shipped[name])
      table.insert(self.chapters, { name = name, title = self.shipped[name].title, script = name,
        claims = util.filter(outline.claims, is_placed), studies = outline.studies,
        figures = util.filter(outline.figures, is_placed),
        digest = freshness.digest(self.shipped[name]) })
    end
  end
  return self
end

---@param chapters Chapter[] of which the last of each name counts
---@return PageSubject
function subject.own(chapters)
  local by_name = {}
  for _, chapter in ipairs(chapters) do by_name[chapter.name] = chapter end
  return setmetatable({ own = true,
    chapters = util.map(util.sorted_keys(by_name), function(name) return by_name[name] end),
  }, Subject)
end

---@param chapter Chapter
---@param record { studies: string[][] } a claim or a figure
---@return string[][] its alternatives, each study as "case/study"
function subject.alternatives(chapter, record)
  return util.map(record.studies, function(names)
    return util.map(names, function(name) return chapter.name .. "/" .. name end)
  end)
end

---@param list { name: string }[]
---@param name string?
---@return table?
local function named(list, name)
  return util.find(list, function(item) return item.name == name end)
end

---@param id string "case/study"
---@return { name: string, tiers: string[] }? study
---@return Chapter?
function Subject:find(id)
  local case, name = id:match "^(.*)/(.*)$"
  local chapter = named(self.chapters, case)
  return chapter and named(chapter.studies, name), chapter
end

---@param word string
---@return string as a shell takes it
local function quoted(word)
  return word:find "^[%w_][%w_.-]*$" and word or "'./" .. word:gsub("'", [['\'']]) .. "'"
end

---@param ids string[] studies of one case
---@return string
function Subject:command(ids)
  local tier, studies, script = "quick", {}, nil
  for i, id in ipairs(ids) do
    local study, chapter = self:find(id)
    tier = util.index_of(study.tiers, tier) and tier or study.tiers[1]
    studies[i], script = " --study " .. quoted(study.name), chapter.script
  end
  return ("dropbench verify %s%s%s"):format(quoted(script),
    tier == "quick" and "" or " --tier " .. quoted(tier), table.concat(studies))
end

---@param ids string[]
---@return number? seconds on one core, by the cost model; a user's script is not at hand for that
function Subject:cost(ids)
  if self.own then return nil end
  local sum = 0
  for _, id in ipairs(ids) do
    local listed, chapter = self:find(id)
    local case = self.shipped[chapter.name]
    self.costs[id] = self.costs[id] or plan.of_study { case = case, id = id,
      study = named(case.studies, listed.name), tier = listed.tiers[1] }.seconds
    sum = sum + self.costs[id]
  end
  return sum
end

return subject
