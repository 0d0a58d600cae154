// The things to grab. Each is an element above the canvas, so that a finger, a key and a screen reader all find it.
import { ARROW_KEYS, clamp, followPointer, write } from "../shell/boards.js"
import { add, angleOf, direction, measureComplex, subtract, times, turned, wholeDegrees } from "./geometry.js"
import { SUBSCRIPTS } from "./real_views.js"

const KEY_MOVE = 0.05
const SHIFT_TIMES = 10
const EDGE_PIXELS = 16

export const signed = (value) => (Math.abs(value) < 0.005 ? "0.00" : value.toFixed(2).replace("-", "−"))

// A handle has a point `at` and takes a new one; or it has an `angle`, and takes a new one of those.
function listHandles(board) {
  const { state, data, walker } = board
  const point = (setting, text, name, color) => ({
    id: setting, setting, text, name, color, at: state[setting], put: (to) => (state[setting] = board.snap(to)),
  })
  if (state.view === "circle") {
    const { entries, u } = measureComplex(state)
    const entry = (setting, k) => ({
      ...point(setting, `x${SUBSCRIPTS[k]}`, `The entry x${k + 1}`, data.colors[k + 1]),
      at: entries[k],
      put: (to) => (state[setting] = board.snap(turned(to, -state.turn))),
    })
    const whole = {
      id: "turn", setting: "turn", text: "a*x", name: "The measurement, which turns all of x", color: data.colors[0],
      at: u, angle: state.turn, zero: angleOf(add(state.first, state.second)), put: (to) => (state.turn = to),
    }
    return [entry("first", 0), entry("second", 1), whole, point("estimate", "a*z", "The estimate's measurement", data.blue)]
  }
  const vectors = state.angles.map((angle, i) => ({
    id: `a${i + 1}`, setting: "angles", text: `a${SUBSCRIPTS[i]}`, name: `The direction of a${i + 1}`,
    color: data.colors[i], row: i, at: direction(angle), angle, zero: 0, put: (to) => (state.angles[i] = to),
  }))
  const estimate = { ...point("z", "z", "The estimate z", data.blue), at: walker.shown, put: (to) => board.dropAt(to) }
  return [point("x", "x", "The signal x"), ...vectors, ...(state.view === "steps" ? [estimate] : [])]
}

export function withinView(sketch, point) {
  return point.map((value, k) => {
    const most = sketch.corner[k] - EDGE_PIXELS / sketch.unit
    return clamp(value, -most, most)
  })
}

function makeHandle(board, id) {
  const element = Object.assign(document.createElement("div"), { className: "handle" })
  element.dataset.id = id
  const { sketch } = board
  const put = (to) => {
    element.handle.put("angle" in element.handle ? wholeDegrees(to) : withinView(sketch, to))
    board.draw()
  }
  const hold = () => board.hold(element.handle.setting, element.handle.row ?? null)
  let grip
  let isKeyDown = false
  followPointer(element, {
    press(event) {
      grip = subtract(withinView(sketch, element.handle.at), sketch.pointAt(event))
      hold()
    },
    move(event) {
      const to = add(sketch.pointAt(event), grip)
      put("angle" in element.handle ? angleOf(to) - element.handle.zero : to)
    },
    release: () => board.release(),
  })
  element.onkeydown = (event) => {
    if (!(event.key in ARROW_KEYS) || event.altKey || event.metaKey) return
    event.preventDefault()
    const way = times(event.shiftKey ? SHIFT_TIMES : 1, ARROW_KEYS[event.key])
    const { at, angle } = element.handle
    isKeyDown = true
    hold()
    put(angle === undefined ? add(at, times(KEY_MOVE, way)) : angle + way[0] + way[1])
  }
  element.onkeyup = element.onblur = () => {
    if (isKeyDown) board.release()
    isKeyDown = false
  }
  return element
}

export function placeHandles(board, layer) {
  const handles = listHandles(board)
  for (const element of [...layer.children]) if (!handles.some(({ id }) => id === element.dataset.id)) element.remove()
  for (const [place, handle] of handles.entries()) {
    let element = layer.querySelector(`[data-id=${handle.id}]`)
    element ??= layer.insertBefore(makeHandle(board, handle.id), layer.children[place] ?? null)
    const [left, top] = board.sketch.toPixels(withinView(board.sketch, handle.at))
    Object.assign(element, { handle, tabIndex: 0, inert: !board.offers(handle.setting) })
    element.style.translate = `${left}px ${top}px`
    element.style.setProperty("--color", handle.color ?? "var(--st-text-color)")
    write(element, handle.text)
    const told = "angle" in handle
      ? { role: "slider", ariaValueMin: 0, ariaValueMax: 360, ariaValueNow: handle.angle, ariaValueText: `${handle.angle} degrees` }
      : { role: "application", ariaRoleDescription: "point that the arrow keys move" }
    const where = "angle" in handle ? "" : `, at ${handle.at.map(signed).join(", ")}`
    Object.assign(element, told, { ariaLabel: handle.name + where })
  }
}
