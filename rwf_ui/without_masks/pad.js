// The drawing pad, with the pattern beside it.
import { ARROW_KEYS, clamp, followPointer, mount, write } from "../shell/boards.js"
import { decode, encode, OVERSAMPLING, patternOf, shifted, stroke } from "./diffraction.js"

// A brush's radius is in pixels of the pad.
const TOOLS = {
  draw: { layer: "drawing", radius: 1.6, value: 1, note: "Every stroke changes the whole pattern." },
  erase: { layer: "drawing", radius: 2.6, value: 0, note: "Every stroke changes the whole pattern." },
  move: { radius: 1, note: "Drag the drawing. The pattern stays still: only its lost phases know where the object is." },
  support: { layer: "outline", radius: 4, value: 1, note: "Paint over where the object may be. The solver is told that all the blue is empty." },
}
const TURNED = "The same pattern. No detector can tell an object from this twin."
const GLOW = [[0, 0, 6], [46, 14, 92], [140, 38, 122], [226, 82, 74], [252, 176, 70], [255, 252, 220]] // dark to bright
const GAMMA = 0.6 // the magnitudes are shown to this power, which brings out the faint fringes

function fill(canvas, side, colorAt) {
  if (canvas.width !== side) canvas.width = canvas.height = side
  const image = new ImageData(side, side)
  for (let at = 0; at < side * side; at++) image.data.set(colorAt(at), 4 * at)
  canvas.getContext("2d").putImageData(image, 0, 0)
}

const SHADES = Array.from({ length: 256 }, (_, level) => {
  const place = (level / 256) * (GLOW.length - 1)
  const [low, high] = GLOW.slice(Math.floor(place))
  return [...low.map((part, k) => part + (place % 1) * (high[k] - part)), 255]
})

class PadBoard {
  tool = "draw"
  isDown = false

  constructor(root, link, data) {
    Object.assign(this, { root, link, side: data.side, cursor: [data.side / 2, data.side / 2] })
    for (const [value, [textContent]] of Object.entries(data.presets)) {
      this.find(".presets").append(Object.assign(document.createElement("button"), { name: "preset", value, textContent }))
    }
    this.wireButtons()
    this.wirePad(this.find(".pad"))
  }

  find(selector) {
    return this.root.querySelector(selector)
  }

  take(texts) {
    for (const [name, text] of Object.entries(texts)) this[name] = decode(this.data.codes[text] ?? text)
    this.note = this.data.presets[texts.drawing]?.[1] ?? TOOLS[this.tool].note
  }

  textOf(pixels) {
    const code = encode(pixels)
    return Object.keys(this.data.codes).find((name) => this.data.codes[name] === code) ?? code
  }

  save() {
    this.link.send({ drawing: this.textOf(this.drawing), outline: this.textOf(this.outline) })
    this.draw()
  }

  wireButtons() {
    const actions = {
      preset: (name) => this.take({ drawing: name, outline: this.data.blank }),
      tool: (tool) => Object.assign(this, { tool, note: TOOLS[tool].note }),
      turn: () => Object.assign(this, { drawing: this.drawing.reverse(), note: TURNED }),
      clear: () => {
        this.outline.fill(0)
        if (this.tool === "support") return
        this.drawing.fill(0)
        Object.assign(this, { tool: "draw", note: "Draw anything, and watch its pattern." })
      },
    }
    for (const button of this.root.querySelectorAll("button")) {
      button.onclick = () => {
        actions[button.name](button.value)
        this.save()
      }
    }
  }

  wirePad(pad) {
    const placeOf = ({ clientX, clientY }) => {
      const { left, top, width } = pad.getBoundingClientRect()
      return [clientX - left, clientY - top].map((pixels) => (pixels * this.side) / width)
    }
    followPointer(pad, {
      press: (event) => this.press(placeOf(event)),
      move: (event) => this.moveTo(placeOf(event)),
      release: () => this.lift(),
    })
    pad.onmousemove = (event) => this.isDown || this.moveTo(placeOf(event))
    pad.onblur = () => this.isDown && this.lift()
    pad.onkeydown = (event) => {
      if (event.key in ARROW_KEYS && !event.altKey && !event.metaKey) {
        const [right, up] = ARROW_KEYS[event.key]
        this.moveTo([this.cursor[0] + right, this.cursor[1] - up].map((place) => clamp(place, 0, this.side)))
      } else if (event.key !== " ") return
      else if (!event.repeat) this.isDown ? this.lift() : this.press(this.cursor)
      event.preventDefault()
    }
  }

  press(place) {
    Object.assign(this, { isDown: true, cursor: place, grabbed: { place, drawing: this.drawing }, note: TOOLS[this.tool].note })
    this.moveTo(place)
  }

  moveTo(place) {
    const { layer, radius, value } = TOOLS[this.tool]
    if (this.isDown && layer) stroke(this[layer], this.side, this.cursor, place, radius, value)
    else if (this.isDown) this.drawing = shifted(this.grabbed.drawing, this.side, place.map((to, k) => to - this.grabbed.place[k]))
    this.cursor = place
    this.frame ??= requestAnimationFrame(() => this.draw())
  }

  lift() {
    this.isDown = false
    this.save()
  }

  draw() {
    const { drawing, outline, side, data } = this
    this.frame = null
    const hasSupport = this.tool === "support" || outline.includes(1)
    const blue = data.outside.map((part) => 255 * part)
    fill(this.find(".pad canvas"), side, (at) => {
      if (hasSupport && !outline[at]) return [...blue.map((part) => part + 95 * drawing[at]), 255]
      return drawing[at] ? [255, 255, 255, 255] : SHADES[0]
    })
    const text = this.textOf(drawing)
    if (text !== this.patternIsOf) {
      const pattern = (this.pattern = patternOf(drawing, side))
      const peak = pattern.reduce((most, value) => Math.max(most, value)) || 1
      fill(this.find(".pattern"), OVERSAMPLING * side, (at) => SHADES[Math.round(255 * (pattern[at] / peak) ** GAMMA)])
      this.patternIsOf = text
    }
    const [left, top, width] = [...this.cursor, 2 * TOOLS[this.tool].radius].map((pixels) => `${(100 * pixels) / side}%`)
    Object.assign(this.find(".brush").style, { left, top, width })
    this.find(".pad").dataset.tool = this.tool
    for (const button of this.root.querySelectorAll("button[value]")) {
      button.ariaPressed = button.value === (button.name === "tool" ? this.tool : text)
    }
    write(this.find("[name=clear]"), this.tool === "support" ? "Clear support" : "Clear")
    write(this.find(".note"), this.note)
  }

  close() {
    cancelAnimationFrame(this.frame)
  }
}

export default mount(PadBoard)
