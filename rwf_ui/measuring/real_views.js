// The two views of the real plane: what the magnitudes leave open, and how an estimate moves.
import { across, add, crossings, distance, dot, length, nextMove, pull, times } from "./geometry.js"

export const SUBSCRIPTS = "₁₂₃₄₅₆"
const ORIGIN = [0, 0]
const AXES = ["first entry", "second entry"]
const SHADE_PIXELS = 2 // the side of a cell of the shading
const SHADE_BAND = 0.11 // in root mean square distance to the nearer lines

// Each line's name goes where it leaves the picture.
function nameLine(sketch, a, level, text, look) {
  const foot = times(level, a)
  const way = times(level < 0 ? -1 : 1, across(a))
  const room = sketch.corner.map((reach) => reach - 22 / sketch.unit)
  const far = Math.min(...[0, 1].map((k) => (way[k] ? (Math.sign(way[k]) * room[k] - foot[k]) / way[k] : Infinity)))
  sketch.label(text, add(foot, times(far, way)), look)
}

function drawPair(sketch, { a, y }, i, color, lookOfSide) {
  for (const side of [1, -1]) {
    const look = { color, ...lookOfSide(side) }
    sketch.line(a, side * y, look)
    nameLine(sketch, a, side * y, `${side > 0 ? "+" : "−"}y${SUBSCRIPTS[i]}`, { color, opacity: 0.35 + 0.65 * look.opacity })
  }
}

function drawNegative(sketch, x) {
  sketch.circle(times(-1, x), 14, { width: 2, fill: sketch.paper })
  sketch.label("−x", times(-1, x))
}

export function drawLines(sketch, { state: { x }, rows, data, chosen }) {
  sketch.axes(AXES)
  sketch.circle(ORIGIN, sketch.unit, { opacity: 0.2, dash: [2, 5] })
  for (const [i, row] of rows.entries()) {
    const color = data.colors[i]
    const opacity = chosen === null || chosen === i ? 1 : 0.3
    drawPair(sketch, row, i, color, () => ({ width: 2.5, opacity }))
    // x's shadow, with the right angle at its end
    const foot = times(dot(row.a, x), row.a)
    sketch.line(across(row.a), 0, { color, opacity: 0.5 * opacity, dash: [1, 5] })
    sketch.path([ORIGIN, foot], { color, width: 12, opacity: 0.25 * opacity })
    if (Math.min(length(foot), distance(foot, x)) * sketch.unit > 16) {
      const [back, up] = [sketch.beside(foot, times(-1, foot), 12), add(x, times(-1, foot))]
      sketch.path([back, sketch.beside(back, up, 12), sketch.beside(foot, up, 12)], { color, opacity })
    }
    sketch.arrow(ORIGIN, row.a, { color, width: 3, opacity }, 15)
  }
  sketch.arrow(ORIGIN, x, { width: 3 }, 17)
  for (const { at, fits } of crossings(rows, data.exact) ?? []) {
    const isSignal = Math.min(distance(at, x), distance(at, times(-1, x))) < data.exact
    if (fits) sketch.circle(at, 24, { width: 0, fill: data.blue, opacity: 0.25 })
    if (isSignal) continue
    if (fits) sketch.circle(at, 14, { width: 2, color: data.blue, fill: sketch.paper })
    sketch.label(fits ? "?" : "×", at, fits ? { color: data.blue, size: 17 } : { size: 24, opacity: 0.7 })
  }
  drawNegative(sketch, x)
}

export function drawSteps(sketch, { state, rows, data, chosen, walker }) {
  const z = walker.shown
  if (state.shade) shadeLoss(sketch, rows, data.blue)
  sketch.axes(AXES)
  sketch.circle(ORIGIN, sketch.unit, { opacity: 0.2, dash: [2, 5] })
  const lit = chosen ?? (state.method === "kaczmarz" ? walker.stepsShown % rows.length : null)
  const opacityOf = (i) => (lit === null || lit === i ? 1 : 0.35)
  for (const [i, row] of rows.entries()) {
    const nearer = { width: 2.5, opacity: opacityOf(i) }
    const further = { width: 1.5, opacity: 0.45 * opacityOf(i), dash: [6, 6] }
    drawPair(sketch, row, i, data.colors[i], (side) => (side * dot(row.a, z) > 0 ? nearer : further))
    sketch.arrow(ORIGIN, row.a, { color: data.colors[i], width: 1.5, opacity: 0.5 }, 15)
  }
  drawNegative(sketch, state.x)
  const trail = walker.trail.slice(0, walker.stepsShown + 1)
  sketch.path([...trail, z], { color: data.blue, width: 2, opacity: 0.6 })
  for (const point of trail) sketch.circle(point, 3.5, { width: 0, fill: data.blue })
  for (const [i, row] of rows.entries()) {
    sketch.arrow(z, add(z, pull(row, z)), { color: data.colors[i], width: 2.5, opacity: opacityOf(i) })
  }
  const goal = walker.isGliding ? walker.z : add(z, nextMove(rows, z, state.method, walker.steps))
  sketch.arrow(z, goal, { color: data.blue, width: 5 })
}

const shading = { canvas: document.createElement("canvas"), key: "" }

function shadeLoss(sketch, rows, blue) {
  const key = JSON.stringify([rows, sketch.size, sketch.unit])
  if (key !== shading.key) {
    const [width, height] = sketch.size.map((side) => Math.ceil(side / SHADE_PIXELS))
    const pen = Object.assign(shading.canvas, { width, height }).getContext("2d")
    const image = pen.createImageData(width, height)
    const [right, top] = sketch.corner
    for (let cell = 0; cell < width * height; cell++) {
      const p = right * ((2 * (cell % width) + 1) / width - 1)
      const q = top * (1 - (2 * Math.floor(cell / width) + 1) / height)
      let sum = 0
      for (const { a, y } of rows) sum += (Math.abs(a[0] * p + a[1] * q) - y) ** 2
      const bands = Math.sqrt(sum / rows.length) / SHADE_BAND
      const terraced = Math.floor(bands) + Math.max(0, (bands % 1) - 0.85) / 0.15 // a soft edge hides the cells
      image.data[4 * cell + 3] = 150 * 0.8 ** terraced
    }
    pen.putImageData(image, 0, 0)
    Object.assign(pen, { globalCompositeOperation: "source-in", fillStyle: blue }).fillRect(0, 0, width, height)
    shading.key = key
  }
  sketch.pen.globalAlpha = 1
  sketch.pen.drawImage(shading.canvas, 0, 0, ...sketch.size)
}
