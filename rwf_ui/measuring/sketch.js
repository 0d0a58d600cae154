// A canvas that is drawn on in the plane's own units. Widths and radii of marks are in pixels.
import { across, add, length, subtract, times } from "./geometry.js"

export class Sketch {
  constructor(canvas) {
    this.canvas = canvas
    this.pen = canvas.getContext("2d")
  }

  // `extent` is how far the shorter side reaches from the origin.
  begin(extent) {
    const { canvas, pen } = this
    const style = getComputedStyle(canvas)
    this.size = [canvas.clientWidth, canvas.clientHeight]
    this.unit = Math.min(...this.size) / (2 * extent)
    this.corner = times(0.5 / this.unit, this.size)
    Object.assign(this, { ink: style.color, paper: style.backgroundColor, font: style.fontFamily })
    const [width, height] = times(devicePixelRatio, this.size).map(Math.round)
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height })
    pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0)
    pen.clearRect(0, 0, ...this.size)
    pen.lineCap = pen.lineJoin = "round"
  }

  toPixels([x, y]) {
    return [this.size[0] / 2 + this.unit * x, this.size[1] / 2 - this.unit * y]
  }

  pointAt({ clientX, clientY }) {
    const { left, top } = this.canvas.getBoundingClientRect()
    return [(clientX - left) / this.unit - this.corner[0], this.corner[1] - (clientY - top) / this.unit]
  }

  // The point some pixels from `point`, toward `way`.
  beside(point, way, pixels) {
    return add(point, length(way) ? times(pixels / this.unit / length(way), way) : [0, pixels / this.unit])
  }

  paint({ color = this.ink, width = 1, opacity = 1, dash = [], fill }) {
    const { pen } = this
    Object.assign(pen, { strokeStyle: color, fillStyle: fill ?? color, lineWidth: width, globalAlpha: opacity })
    pen.setLineDash(dash)
    if (fill) pen.fill()
    if (width) pen.stroke()
  }

  path(points, look) {
    this.pen.beginPath()
    for (const point of points) this.pen.lineTo(...this.toPixels(point))
    this.paint(look)
  }

  // The points p with a·p = level.
  line(a, level, look) {
    const far = times(2 * length(this.corner), across(a))
    this.path([add(times(level, a), far), subtract(times(level, a), far)], look)
  }

  circle(center, pixels, look) {
    this.pen.beginPath()
    this.pen.arc(...this.toPixels(center), pixels, 0, 2 * Math.PI)
    this.paint(look)
  }

  // It stops `short` pixels before `to`, where a handle may lie.
  arrow(from, to, look, short = 0) {
    const way = subtract(to, from)
    const pixels = length(way) * this.unit - short
    if (pixels < 3) return
    const head = Math.min(7 + 2.2 * look.width, 0.7 * pixels)
    const [neck, tip] = [pixels - head, pixels].map((far) => this.beside(from, way, far))
    this.path([from, neck], look)
    const wings = [0.42, -0.42].map((side) => this.beside(neck, across(way), side * head))
    this.path([tip, ...wings], { ...look, dash: [], width: 0, fill: look.color ?? this.ink })
  }

  label(text, at, { color = this.ink, opacity = 1, size = 15 } = {}) {
    const { pen } = this
    Object.assign(pen, { font: `600 ${size}px ${this.font}`, textAlign: "center", textBaseline: "middle" })
    Object.assign(pen, { strokeStyle: this.paper, fillStyle: color, lineWidth: 4, globalAlpha: opacity })
    pen.setLineDash([])
    pen.strokeText(text, ...this.toPixels(at))
    pen.fillText(text, ...this.toPixels(at))
  }

  axes(names) {
    for (const [k, a] of [[1, 0], [0, 1]].entries()) {
      const last = Math.floor(this.corner[k])
      for (let level = -last; level <= last; level++) this.line(a, level, { opacity: level ? 0.06 : 0.25 })
    }
    const look = { opacity: 0.55, size: 12 }
    const half = this.corner.map((reach) => reach * this.unit)
    this.label(names[0], times(1 / this.unit, [half[0] - 36, -11]), look)
    this.label(names[1], times(1 / this.unit, [44, half[1] - 12]), look)
  }
}
