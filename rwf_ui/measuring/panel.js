// The numbers and sentences beside the plane.
import { write } from "../shell/boards.js"
import { angleOf, countFits, distance, dot, length, measureComplex, misfit, times, wholeDegrees } from "./geometry.js"
import { signed } from "./handles.js"
import { SUBSCRIPTS } from "./real_views.js"

function tellFits({ rows, state, data }) {
  const count = countFits(rows, data.exact)
  if (count === 0) return ["No point fits", "Noise has moved the lines, so they no longer all meet."]
  if (count === Infinity) {
    const title = rows[0].y < data.exact ? "A whole line fits" : "Two whole lines fit"
    return [title, "Every point there casts a shadow as long as the one measured."]
  }
  const title = count === 1 ? "1 point fits" : `${count} points fit`
  if (misfit(rows, state.x) > data.exact) return [title, "The noise has moved the lines off x, and nothing here reveals it."]
  if (count === 1) return [title, "Only zero casts no shadow at all."]
  if (count === 2) return ["Only x and −x fit", "No measurement can tell these two apart."]
  return [title, "The points marked ? have the same magnitudes as ±x."]
}

function tellWalk({ rows, state, data, walker }) {
  const z = walker.shown
  const [name, signal] = dot(z, state.x) < 0 ? ["−x", times(-1, state.x)] : ["x", state.x]
  const gap = distance(z, signal)
  const wrong = rows.filter(({ a }) => dot(a, z) * dot(a, signal) < -data.exact).length
  const signs = wrong ? `${wrong} of its ${rows.length} signs ${wrong > 1 ? "differ" : "differs"} from those of ${name}.` : `It has the signs of ${name}.`
  const away = `It is ${signed(gap)} from ${name}.`
  if (gap < data.arrived) return [`z has found ${name}`, "It lies on a line of every pair, so nothing pulls."]
  if (!length(z)) return ["z has no sign to go by", "At zero, no line is nearer than its partner."]
  if (!walker.isAtRest || walker.isGliding) return [walker.stepsShown ? `Step ${walker.stepsShown}` : "z guesses the signs", `${signs} ${away}`]
  if (misfit(rows, z) < data.arrived) return ["z fits, but is not ±x", `These magnitudes cannot tell it from the signal. ${away}`]
  if (!wrong) return [`z rests near ${name}`, `With noise the lines do not meet, and the pulls cancel. ${away}`]
  return ["z is stuck", `The pulls cancel, though it does not fit. ${signs}`]
}

function tellCircle(board) {
  const { state } = board
  if (!board.offers("estimate")) return ["A whole circle fits", "Every point of it has the length y."]
  const { nearest } = measureComplex(state)
  if (!length(state.estimate)) return ["A whole circle fits", "From the center, every point of it is equally near."]
  return ["A whole circle fits", `The nearest point, ${signed(distance(nearest, state.estimate))} away, keeps the phase of a*z and takes the length y.`]
}

// Each line of the list is [color, words, value].
function listReadings({ rows, state, data, walker }) {
  if (state.view === "circle") {
    const { u, y } = measureComplex(state)
    return [
      [data.colors[0], "Kept: the length y", signed(y)],
      ["gray", "Lost: the phase of a*x", `${wholeDegrees(angleOf(u))}°`],
      [data.blue, "Guessed: the phase of a*z", `${wholeDegrees(angleOf(state.estimate))}°`],
    ]
  }
  return rows.map(({ a, y }, i) => {
    const k = SUBSCRIPTS[i]
    if (state.view === "lines") return [data.colors[i], `a${k}ᵀx = ${signed(dot(a, state.x))}`, `y${k} = ${signed(y)}`]
    const u = dot(a, walker.shown)
    return [data.colors[i], `a${k}ᵀz = ${signed(u)}`, u ? `guess ${u > 0 ? "+" : "−"}${signed(y)}` : "no guess"]
  })
}

export function fillPanel(board) {
  const { root, state, data, walker } = board
  const find = (selector) => root.querySelector(selector)
  for (const part of root.querySelectorAll("[data-views], [data-setting]")) {
    const { views, setting } = part.dataset
    part.hidden = Boolean((views && !views.includes(state.view)) || (setting && !board.offers(setting)))
  }
  for (const button of root.querySelectorAll("button[name]")) button.ariaPressed = state[button.name] === button.value
  for (const slider of root.querySelectorAll("[type=range]")) slider.value = state[slider.name]
  find("[name=shade]").checked = state.shade
  root.classList.toggle("in-lesson", !board.offers("view"))
  write(find(".noise"), signed(state.noise))
  write(find(".turn"), `${state.turn}°`)
  write(find(".run"), walker.isRunning ? "Pause" : "Run")
  find(".add").disabled = state.angles.length >= data.draws.length
  find(".remove").disabled = state.angles.length <= 1

  const [title, sentence] = { lines: tellFits, steps: tellWalk, circle: tellCircle }[state.view](board)
  find(".verdict").ariaBusy = Boolean(board.held) || (walker.isRunning && !walker.isAtRest)
  write(find(".verdict strong"), title)
  write(find(".verdict p"), sentence)
  const readings = listReadings(board)
  for (const [i, item] of [...find(".readings").children].entries()) {
    item.hidden = i >= readings.length
    if (item.hidden) continue
    item.style.setProperty("--color", readings[i][0])
    write(item.children[0], readings[i][1])
    write(item.children[1], readings[i][2])
  }
}
