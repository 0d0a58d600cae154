// One complex measurement: an arrow, of which the detector keeps only the length.
import { across, length, measureComplex, times } from "./geometry.js"

export function drawCircle(sketch, board) {
  const { state, data } = board
  const { entries, u, y, nearest } = measureComplex(state)
  const [color, ...entryColors] = data.colors
  const center = [0, 0]
  sketch.axes(["real part", "imaginary part"])
  sketch.circle(center, y * sketch.unit, { width: 0, fill: color, opacity: 0.06 })
  sketch.circle(center, y * sketch.unit, { color, width: 3 })
  sketch.path([center, entries[0], u, entries[1]], { width: 0, fill: sketch.ink, opacity: 0.05 })
  for (const [k, entry] of entries.entries()) {
    sketch.path([entries[1 - k], u], { color: entryColors[k], width: 1.5, dash: [4, 5] })
    sketch.arrow(center, entry, { color: entryColors[k], width: 3 }, 15)
  }
  sketch.arrow(center, u, { color, width: 4 }, 19)
  sketch.label("y", sketch.beside(times(0.5, u), across(u), 13), { color, size: 17 })
  const { estimate } = state
  if (!length(estimate) || !board.offers("estimate")) return // a task asks for the nearest point
  sketch.path([center, length(estimate) > y ? estimate : nearest], { color: data.blue, dash: [2, 5], width: 1.5 })
  sketch.arrow(estimate, nearest, { color: data.blue, width: 4 }, 6)
  sketch.circle(nearest, 6, { color: sketch.paper, width: 2, fill: data.blue })
  const inward = times(length(estimate) > y ? -1 : 1, estimate)
  sketch.label("nearest point", sketch.beside(nearest, inward, 36), { color: data.blue, size: 14 })
}
