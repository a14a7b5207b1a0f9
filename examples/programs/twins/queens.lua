local n = tonumber(arg[1])

local column_taken, rising_taken, falling_taken = {}, {}, {}
for i = 1, 2 * n do column_taken[i], rising_taken[i], falling_taken[i] = false, false, false end

local function mark(row, column, taken)
  column_taken[column], rising_taken[row + column], falling_taken[row - column + n] = taken, taken, taken
end

local function ways_from(row)
  if row > n then return 1 end
  local ways = 0
  for column = 1, n do
    if not (column_taken[column] or rising_taken[row + column] or falling_taken[row - column + n]) then
      mark(row, column, true)
      ways = ways + ways_from(row + 1)
      mark(row, column, false)
    end
  end
  return ways
end

print(("%d"):format(ways_from(1)))
