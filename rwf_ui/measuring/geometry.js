// The mathematics of the board. rwf_core/studies/measuring.py is the authority, and a browser test compares the two.

export const add = (p, q) => [p[0] + q[0], p[1] + q[1]]
export const subtract = (p, q) => [p[0] - q[0], p[1] - q[1]]
export const times = (k, p) => [k * p[0], k * p[1]]
export const dot = (p, q) => p[0] * q[0] + p[1] * q[1]
export const cross = (p, q) => p[0] * q[1] - p[1] * q[0]
export const length = (p) => Math.hypot(...p)
export const distance = (p, q) => length(subtract(p, q))
export const across = (p) => [-p[1], p[0]]
export const direction = (degrees) => [Math.cos((degrees * Math.PI) / 180), Math.sin((degrees * Math.PI) / 180)]
export const angleOf = (p) => (Math.atan2(p[1], p[0]) * 180) / Math.PI
export const wholeDegrees = (degrees) => ((Math.round(degrees) % 360) + 360) % 360

export function turned(p, degrees) {
  const [cos, sin] = direction(degrees)
  return add(times(cos, p), times(sin, across(p)))
}

export function measure({ x, angles, noise }, draws) {
  return angles.map(direction).map((a, i) => ({ a, y: Math.max(Math.abs(dot(a, x)) + noise * draws[i], 0) }))
}

// From z to the nearer line of a measurement.
export const pull = ({ a, y }, z) => times(y * Math.sign(dot(a, z)) - dot(a, z), a)
export const meanPull = (rows, z) => times(1 / rows.length, rows.map((row) => pull(row, z)).reduce(add))
export const misfit = (rows, z) => Math.max(...rows.map(({ a, y }) => Math.abs(Math.abs(dot(a, z)) - y)))

export function nextMove(rows, z, method, stepsTaken) {
  return method === "rwf" ? meanPull(rows, z) : pull(rows[stepsTaken % rows.length], z)
}

// Where the first two pairs of lines cross, and whether the other lines pass there too. Null if all are parallel.
export function crossings(rows, exact) {
  const [first] = rows
  const other = rows.find(({ a }) => Math.abs(cross(first.a, a)) > exact)
  if (!other) return null
  const found = []
  for (const [s, t] of [[1, 1], [-1, -1], [1, -1], [-1, 1]]) {
    const sum = subtract(times(t * other.y, across(first.a)), times(s * first.y, across(other.a)))
    const at = times(1 / cross(first.a, other.a), sum)
    if (found.every((known) => distance(known.at, at) > exact)) found.push({ at, fits: misfit(rows, at) < exact })
  }
  return found
}

export function countFits(rows, exact) {
  const points = crossings(rows, exact)
  if (points) return points.filter(({ fits }) => fits).length
  return rows.every(({ y }) => Math.abs(y - rows[0].y) < exact) ? Infinity : 0
}

// A direction far from all of these and their opposites, on the side where its handle has most room.
export function freshAngle(angles) {
  const room = (angle, period) =>
    Math.min(...angles.map((other) => Math.abs(((angle - other + 720 + period / 2) % period) - period / 2)))
  const merit = (angle) => 1000 * room(angle, 180) + room(angle, 360)
  return Array.from({ length: 72 }, (_, k) => 5 * k).reduce((best, angle) => (merit(angle) > merit(best) ? angle : best))
}

// x with both entries turned, its measurement u = x₁ + x₂, and the point of u's circle nearest to the estimate's.
export function measureComplex({ first, second, turn, estimate }) {
  const entries = [turned(first, turn), turned(second, turn)]
  const u = add(...entries)
  return { entries, u, y: length(u), nearest: times(length(estimate) && length(u) / length(estimate), estimate) }
}
