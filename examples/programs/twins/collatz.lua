local n = tonumber(arg[1])

local function steps_from(value)
  local steps = 0
  while value ~= 1 do
    if value % 2 == 0 then value = value / 2 else value = 3 * value + 1 end
    steps = steps + 1
  end
  return steps
end

local best, most = 1, 0
for start = 1, n - 1 do
  local steps = steps_from(start)
  if steps > most then best, most = start, steps end
end
print(("start %d steps %d"):format(best, most))
