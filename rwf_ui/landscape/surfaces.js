const PATIENCE = 10_000 // milliseconds for the server to answer a release
const pause = (milliseconds) => new Promise((done) => setTimeout(done, milliseconds))

export default function ({ data, parentElement, setStateValue }) {
  const box = parentElement.querySelector(".surfaces")
  // A scene is scaled to its height, so two side by side need a lower figure in a smaller window.
  const { height, ...layout } = data.figure.layout
  box.fit = () => {
    const most = layout.scene2.domain.x[0] ? 0.44 * box.clientWidth + layout.margin.t + layout.margin.b : height
    box.style.height = `${Math.round(Math.min(height, most))}px`
  }
  box.fit()
  box.ariaLabel = data.alt
  const wanted = (box.wanted = JSON.stringify({ ...data.figure, layout }))

  // The answer to an earlier release would throw the slider back. The answer to the latest one is on its way.
  const stops = layout.sliders.map(({ steps, active }) => steps[active].value)
  const isOutdated = () => Date.now() < box.patientUntil && !stops.includes(box.released)

  async function draw() {
    while (box.isConnected && !document.querySelector(".stPlotlyChart .main-svg")) await pause(100)
    if (!box.isConnected) return
    if (!window.Plotly) return setStateValue("unavailable", true)
    while (box.isConnected && box.wanted === wanted && (box.isDragged || isOutdated())) await pause(100)
    if (!box.isConnected || box.wanted !== wanted || box.drawn === wanted) return
    box.drawn = wanted
    box.patientUntil = 0
    await Plotly.react(box, { ...JSON.parse(wanted), config: { displayModeBar: false, scrollZoom: false } })
    if (box.sizer) return
    box.on("plotly_sliderstart", () => { box.isDragged = true })
    box.on("plotly_sliderend", ({ step }) => {
      Object.assign(box, { isDragged: false, released: step.value, patientUntil: Date.now() + PATIENCE })
    })
    box.sizer = new ResizeObserver(() => {
      box.fit()
      const misfit = Math.hypot(box.clientWidth - box._fullLayout.width, box.clientHeight - box._fullLayout.height)
      if (box.clientWidth && misfit > 2) Plotly.Plots.resize(box)
    })
    box.sizer.observe(box)
  }
  draw()

  // A browser allows only a few WebGL contexts, so they are given back.
  return () => setTimeout(() => { if (!box.isConnected) { box.sizer?.disconnect(); window.Plotly?.purge(box) } }, 100)
}
