-- The speeds that the project aims at, beside what was measured. A miss is never a failure.
local targets = {}

---@class Target
---@field title string
---@field row string
---@field figure string the field of the row's record
---@field at_most number?
---@field at_least number?
---@field untroubled boolean? it holds only if no cell was troubled

---@type Target[]
targets.ALL = {
  { title = "Cost, P3P3", row = "degree/2d-p3", figure = "cost", at_most = 6000 },
  { title = "Cost, P5P5", row = "degree/2d-p5", figure = "cost", at_most = 12000 },
  { title = "Cost, P9P9", row = "degree/2d-p9", figure = "cost", at_most = 50000 },
  { title = "Cost, P5P5, time order 4", row = "degree/2d-p5-t4", figure = "cost", at_most = 7000 },
  { title = "Cost, P9P9, time order 4", row = "degree/2d-p9-t4", figure = "cost", at_most = 8500 },
  { title = "Cost, P3P3 in 3-D", row = "degree/3d-p3", figure = "cost", at_most = 14000 },
  { title = "P3P3 on 640×320 over 32²", row = "size/2d-p3-640x320", figure = "ratio",
    at_most = 1.25 },
  { title = "Idle limiter over none, P3P3", row = "limiter/2d-p3-quiet", figure = "ratio",
    at_most = 1.15, untroubled = true },
  { title = "Idle limiter over none, P5P5", row = "limiter/2d-p5-quiet", figure = "ratio",
    at_most = 1.25, untroubled = true },
  { title = "Idle limiter over none, 3-D transport", row = "long/start-3d", figure = "whole_ratio",
    at_most = 1.2, untroubled = true },
  { title = "Limiter over none, ellipse on 64²", row = "long/start-ellipse", figure = "whole_ratio",
    at_most = 1.25 },
  { title = "Limiter over none, transport", row = "long/transport", figure = "whole_ratio",
    at_most = 2.2 },
  { title = "Limiter over none, ellipse", row = "long/ellipse", figure = "whole_ratio",
    at_most = 2 },
  { title = "Two threads, P3P3 on 64²", row = "threads/2d-p3-64-x2", figure = "gain",
    at_least = 1.9 },
  { title = "Two threads, P5P5 on 64²", row = "threads/2d-p5-64-x2", figure = "gain",
    at_least = 1.9 },
  { title = "Two threads, P9P9 on 8²", row = "threads/2d-p9-8-x2", figure = "gain",
    at_least = 1.7 },
  { title = "Bytes a node, P3P3 with limiter", row = "memory/2d-p3-limiter",
    figure = "measured_bytes", at_most = 400 },
}
for _, model in ipairs { "godunov-powell", "glm" } do
  for _, scheme in ipairs { "2d-p3", "2d-p5", "3d-p3", "2d-tvd" } do
    table.insert(targets.ALL, { title = ("Scripted over built-in %s, %s"):format(model, scheme),
      row = ("scripted/%s-%s"):format(scheme, model), figure = "ratio", at_most = 1.5 })
  end
end

---@param target Target
---@param record table? of its row
---@param reduced boolean
---@return table
local function judged(target, record, reduced)
  local result = { title = target.title, row = target.row, figure = target.figure,
    at_most = target.at_most, at_least = target.at_least, verdict = "not run" }
  local figure = record and record[target.figure]
  if not figure or target.untroubled and record.troubled > 0 then return result end
  local repeated = type(figure) == "table"
  result.value = repeated and figure.median or figure
  result.quartiles = repeated and figure.quartiles or nil
  local met = result.value <= (target.at_most or math.huge)
    and result.value >= (target.at_least or 0)
  result.verdict = reduced and "reduced" or met and "met" or "missed"
  return result
end

---@param records table[] of the rows
---@param reduced boolean
---@param every boolean list even the targets whose rows were not chosen
---@return table[]
function targets.judge(records, reduced, every)
  local by_name, results = {}, {}
  for _, record in ipairs(records) do by_name[record.name] = record end
  for _, target in ipairs(targets.ALL) do
    if every or by_name[target.row] then
      results[#results + 1] = judged(target, by_name[target.row], reduced)
    end
  end
  return results
end

return targets
