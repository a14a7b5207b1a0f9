local n = tonumber(arg[1])
local sqrt = math.sqrt

local sun = 4 * math.pi * math.pi
local mass = {sun, sun / 1047, sun / 3498, sun / 22903, sun / 19412}
local bodies = #mass
local x, y, z = {0, 5.2, -9.6, 19.2, -30.1}, {0, 0, 0, 0, 0}, {0, 0.1, 0.4, -0.3, 0.9}
local vx, vy, vz = {0, 0, 0, 0, 0}, {0, 2.76, -2.03, 1.43, -1.15}, {0, 0, 0, 0, 0}

local function energy()
  local total = 0
  for i = 1, bodies do
    total = total + 0.5 * mass[i] * (vx[i] ^ 2 + vy[i] ^ 2 + vz[i] ^ 2)
    for j = i + 1, bodies do
      local distance = sqrt((x[i] - x[j]) ^ 2 + (y[i] - y[j]) ^ 2 + (z[i] - z[j]) ^ 2)
      total = total - mass[i] * mass[j] / distance
    end
  end
  return total
end

local function advance(dt)
  for i = 1, bodies do
    for j = i + 1, bodies do
      local dx, dy, dz = x[i] - x[j], y[i] - y[j], z[i] - z[j]
      local square = dx * dx + dy * dy + dz * dz
      local pull = dt / (square * sqrt(square))
      local on_i, on_j = mass[j] * pull, mass[i] * pull
      vx[i], vy[i], vz[i] = vx[i] - dx * on_i, vy[i] - dy * on_i, vz[i] - dz * on_i
      vx[j], vy[j], vz[j] = vx[j] + dx * on_j, vy[j] + dy * on_j, vz[j] + dz * on_j
    end
  end
  for i = 1, bodies do
    x[i], y[i], z[i] = x[i] + dt * vx[i], y[i] + dt * vy[i], z[i] + dt * vz[i]
  end
end

print(("before %.17g"):format(energy()))
for _ = 1, n do advance(0.01) end
print(("after %.17g"):format(energy()))
