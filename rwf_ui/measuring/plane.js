// The board of the Measuring page: its state, and what each control does to it.
import { clamp, mount } from "../shell/boards.js"
import { drawCircle } from "./circle_view.js"
import { angleOf, freshAngle, length, measure, measureComplex } from "./geometry.js"
import { placeHandles, withinView } from "./handles.js"
import { fillPanel } from "./panel.js"
import { drawLines, drawSteps } from "./real_views.js"
import { Sketch } from "./sketch.js"
import { Walker } from "./walker.js"

const USUAL_EXTENT = 2.3
const MARGIN = 0.35 // around a point that a link puts further out

class PlaneBoard {
  held = null // the setting that a pointer or a key is changing
  chosen = null // the measurement that stands out

  constructor(root, link, data) {
    Object.assign(this, { root, link, sketch: new Sketch(root.querySelector("canvas")), walker: new Walker(this) })
    this.sizer = new ResizeObserver(() => this.refit())
    this.sizer.observe(this.sketch.canvas)
    const item = root.querySelector(".readings li")
    for (let copies = 1; copies < data.draws.length; copies++) item.after(item.cloneNode(true))
    this.wire()
  }

  get rows() {
    return measure(this.state, this.data.draws)
  }

  offers(setting) {
    return this.data.free.includes(setting)
  }

  take(texts) {
    const { view, method, shade, noise, turn, steps, ...lists } = texts
    this.state = { view, method, shade: shade === "true", noise: Number(noise), turn: Number(turn) }
    for (const [name, text] of Object.entries(lists)) this.state[name] = text.split(",").map(Number)
    this.walker.run(false)
    this.walker.restart(this.state.z, Number(steps))
    this.trailIsOf = this.problem
    this.refit()
  }

  get problem() {
    return JSON.stringify([this.rows, this.state.method])
  }

  save() {
    // A trail that was walked among other lines cannot be told by its start.
    if (this.trailIsOf !== this.problem) this.startHere()
    const values = Object.entries({ ...this.state, steps: this.walker.steps })
    this.link.send(Object.fromEntries(values.map(([name, value]) => [name, String(value)])))
  }

  snap(point) {
    return point.map((value) => Math.round(100 * clamp(value, -this.data.reach, this.data.reach)) / 100)
  }

  dropAt(point) {
    this.state.z = this.snap(point)
    this.walker.restart(this.state.z)
    this.trailIsOf = this.problem
  }

  startHere() {
    this.dropAt(this.walker.z)
  }

  hold(setting, row = null) {
    Object.assign(this, { held: setting, chosen: row })
    this.draw()
  }

  release() {
    this.held = this.chosen = null
    this.save()
    this.draw()
  }

  wire() {
    const { root, walker, sketch } = this
    const on = (selector, act) => {
      for (const element of root.querySelectorAll(selector)) {
        element.onclick = () => {
          act(element)
          this.release()
        }
      }
    }
    on("[name=view]", ({ value }) => {
      this.state.view = value
      walker.run(false)
      this.refit()
    })
    on("[name=method]", ({ value }) => {
      this.state.method = value
      this.dropAt(this.state.z)
    })
    on("[name=shade]", ({ checked }) => (this.state.shade = checked))
    on(".add", () => this.state.angles.push(freshAngle([...this.state.angles, angleOf(this.state.x)])))
    on(".remove", () => this.state.angles.pop())
    on(".run", () => walker.run(!walker.isRunning))
    on(".step", () => {
      walker.run(false)
      walker.step()
    })
    on(".back", () => {
      walker.run(false)
      this.dropAt(this.state.z)
    })
    // A finger that goes on to scroll the page cancels its pointer, and so drops nothing.
    sketch.canvas.onpointerdown = (event) => event.button || sketch.canvas.setPointerCapture(event.pointerId)
    sketch.canvas.onpointerup = (event) => {
      if (!sketch.canvas.hasPointerCapture(event.pointerId) || this.state.view !== "steps" || !this.offers("z")) return
      this.dropAt(withinView(sketch, sketch.pointAt(event)))
      this.release()
    }
    for (const slider of root.querySelectorAll("[type=range]")) {
      slider.oninput = () => {
        this.state[slider.name] = Number(slider.value)
        this.hold(slider.name)
      }
      slider.onchange = slider.onpointerup = () => this.release()
    }
  }

  // The scale is chosen only now and then, so that nothing slides away under the hand.
  refit() {
    const { state, sketch } = this
    const [width, height] = [sketch.canvas.clientWidth, sketch.canvas.clientHeight]
    if (!state || !width || !height) return
    const { entries, u } = measureComplex(state)
    const points = { lines: [state.x], steps: [state.x, state.z], circle: [...entries, state.estimate, [length(u), length(u)]] }
    const shorter = Math.min(width, height)
    const needs = points[state.view].flatMap(([p, q]) => [(Math.abs(p) * shorter) / width, (Math.abs(q) * shorter) / height])
    this.extent = Math.max(USUAL_EXTENT, ...needs.map((need) => need + MARGIN))
    this.draw()
  }

  draw() {
    if (!this.extent || !this.sketch.canvas.clientWidth) return
    this.sketch.begin(this.extent)
    const drawView = { lines: drawLines, steps: drawSteps, circle: drawCircle }[this.state.view]
    drawView(this.sketch, this)
    placeHandles(this, this.root.querySelector(".handles"))
    fillPanel(this)
  }

  close() {
    this.walker.run(false)
    this.sizer.disconnect()
  }
}

export default mount(PlaneBoard)
