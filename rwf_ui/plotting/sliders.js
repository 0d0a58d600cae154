// Plotly draws its buttons and sliders as bare SVG. This gives them names and keys, and reports a released slider.
const PAGE_KEY_STOPS = 5

const chartOf = (node) => node.closest(".js-plotly-plot")

function setAttributes(node, attributes) {
  for (const [name, value] of Object.entries(attributes)) {
    if (node.getAttribute(name) !== `${value}`) node.setAttribute(name, value)
  }
}

function describe(chart) {
  for (const button of chart.querySelectorAll(".updatemenu-button")) {
    setAttributes(button, { role: "button", tabindex: 0, "aria-label": button.textContent.replace("▶", "").trim() })
  }
  for (const rail of chart.querySelectorAll(".slider-group")) {
    const { name, steps, active, currentvalue } = rail.__data__
    const prefix = currentvalue.prefix ?? ""
    const isSetting = name === "setting"
    setAttributes(rail, {
      role: "slider",
      tabindex: 0,
      "aria-label": isSetting ? `${prefix.replace(/: $/, "")}, in the figure` : "Frame of the animation",
      "aria-valuemin": 0,
      "aria-valuemax": steps.length - 1,
      "aria-valuenow": active,
      "aria-valuetext": `${isSetting ? "" : prefix}${steps[active]?.label}`,
    })
  }
}

function stopAfter(key, stop, last) {
  const up = { ArrowRight: 1, ArrowUp: 1, PageUp: PAGE_KEY_STOPS, End: last }
  const down = { ArrowLeft: 1, ArrowDown: 1, PageDown: PAGE_KEY_STOPS, Home: last }
  if (key in up) return Math.min(stop + up[key], last)
  if (key in down) return Math.max(stop - down[key], 0)
}

// A key does what a pointer would: it presses the rail at the next stop, and lets go when the key does.
function press(rail, stop) {
  const { steps, _dims: sizes } = rail.__data__
  const box = rail.querySelector(".slider-rail-touch-rect").getBoundingClientRect()
  const inset = 10 // Plotly's room for half a grip at each end
  const along = inset + ((sizes.inputAreaLength - 2 * inset) * stop) / Math.max(steps.length - 1, 1)
  const place = { clientX: box.x + along, clientY: box.y + box.height / 2 }
  rail.querySelector(".slider-rail-touch-rect").dispatchEvent(new MouseEvent("mousedown", place))
}

export default function watchSliders({ setTriggerValue }) {
  window.rwfLabSliders?.abort()
  const { signal } = (window.rwfLabSliders = new AbortController())
  const held = (window.rwfLabHeld ??= {}) // outlives this call, which the page repeats at each run
  held.report = setTriggerValue
  const listen = (type, react) => document.addEventListener(type, react, { signal })

  function adopt(chart) {
    if (!chart.on) return
    describe(chart)
    if (chart.adoptedWith === chart.on) return
    chart.adoptedWith = chart.on
    chart.on("plotly_sliderstart", () => (held.chart = chart))
    chart.on("plotly_sliderend", ({ slider, step }) => {
      held.chart = null
      if (slider.name === "setting") held.report?.("released", step.value)
    })
  }
  const adoptAll = () => document.querySelectorAll(".js-plotly-plot").forEach(adopt)
  const changes = new MutationObserver(adoptAll)
  changes.observe(document.body, { childList: true, subtree: true })
  signal.addEventListener("abort", () => changes.disconnect())
  adoptAll()

  // Plotly only hears a release over the chart, and a drag to a slider's end often overshoots it.
  const letGo = () => held.chart?.dispatchEvent(new MouseEvent("mouseup"))
  listen("mouseup", letGo)
  listen("keyup", letGo)
  listen("focusout", ({ target }) => target.matches?.(".slider-group") && letGo())
  listen("keydown", (event) => {
    const { target, key } = event
    if (event.altKey || event.ctrlKey || event.metaKey || !chartOf(target)) return
    if (target.matches(".updatemenu-button") && (key === "Enter" || key === " ")) {
      event.preventDefault()
      target.dispatchEvent(new MouseEvent("click"))
    } else if (target.matches(".slider-group")) {
      const stop = stopAfter(key, target.__data__.active, target.__data__.steps.length - 1)
      if (stop === undefined) return
      event.preventDefault()
      press(target, stop)
    }
  })
}
