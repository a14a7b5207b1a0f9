local n = tonumber(arg[1])

local function stays_near(re, im)
  local x, y = 0, 0
  for _ = 1, 200 do
    if x * x + y * y > 4 then return false end
    x, y = x * x - y * y + re, 2 * x * y + im
  end
  return true
end

local side, inside = 2.5, 0
for row = 0, n - 1 do
  for column = 0, n - 1 do
    if stays_near(side * column / n - 2, side * row / n - 1.25) then inside = inside + 1 end
  end
end
print(("points %d area %.17g"):format(inside, inside * side * side / (n * n)))
