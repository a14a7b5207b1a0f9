local n = tonumber(arg[1])
local floor = math.floor

local function sort(a, first, last)
  if first >= last then return end
  local pivot, i, j = a[floor((first + last) / 2)], first, last
  while i <= j do
    while a[i] < pivot do i = i + 1 end
    while a[j] > pivot do j = j - 1 end
    if i <= j then
      a[i], a[j] = a[j], a[i]
      i, j = i + 1, j - 1
    end
  end
  sort(a, first, j)
  return sort(a, i, last)
end

local numbers, seed, checksum = {}, 1, 0
for i = 1, n do
  seed = seed * 48271 % 2147483647
  numbers[i] = seed
end
sort(numbers, 1, n)
for i = 1, n do checksum = (checksum * 31 + numbers[i]) % 1000000007 end
print(("%d %d %d %d"):format(numbers[1], numbers[floor(n / 2) + 1], numbers[n], checksum))
