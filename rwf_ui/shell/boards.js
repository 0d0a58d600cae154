// The browser's half of boards.py. A board never waits for the server; it only tells it what has changed.

export const clamp = (value, low, high) => Math.min(high, Math.max(low, value))
export const ARROW_KEYS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] }

class Link {
  agreed = {} // the settings' texts, as last sent or taken
  awaited = null // the number of an edit that the server has not yet seen
  replaced = new Set() // the numbers of earlier edits, whose echo may come late

  send(texts) {
    if (this.differs(texts)) this.post({ ...this.agreed, ...texts })
  }

  post(texts) {
    this.agreed = texts
    if (this.latest !== undefined) this.replaced.add(this.latest)
    this.awaited = this.latest = Math.floor(Math.random() * 2 ** 40)
    this.setStateValue("edit", { number: this.awaited, texts })
  }

  differs(texts) {
    return Object.keys(texts).some((name) => texts[name] !== this.agreed[name])
  }

  // Whether the server has news, such as the Back button or a lesson, and not just an echo of our own edits.
  takes({ texts, session, received }) {
    const isNewSession = session !== this.session
    this.session = session
    if (this.awaited !== null && received !== this.awaited) {
      if (isNewSession) this.post(this.agreed) // the server that was sent this edit is gone
      return false
    }
    if (this.replaced.has(received)) return false
    this.awaited = null
    const isNews = this.differs(texts)
    this.agreed = texts
    return isNews
  }
}

// A component's entry point. A Board is made once; it has take(texts), draw() and close(), and is given `data`.
export function mount(Board) {
  return ({ parentElement, data, setStateValue }) => {
    const root = parentElement.querySelector(".board")
    root.link ??= new Link()
    root.link.setStateValue = setStateValue
    const board = (root.board ??= new Board(root, root.link, data))
    board.data = data
    if (root.link.takes(data)) board.take(data.texts)
    board.draw()
    // Streamlit fades whatever waits for the server.
    parentElement.host.closest(".stElementContainer")?.style.setProperty("opacity", "1")
    return () => board.close()
  }
}

// Follows one mouse button, pen or finger from press to release.
export function followPointer(element, { press, move, release }) {
  let held = null
  element.onpointerdown = (event) => {
    if (event.button || held !== null) return
    held = event.pointerId
    element.setPointerCapture(held)
    press(event)
  }
  element.onpointermove = (event) => event.pointerId === held && move(event)
  element.onlostpointercapture = (event) => {
    if (event.pointerId !== held) return
    held = null
    release()
  }
}

// Changing a live region makes a screen reader speak, even if the words are the same.
export function write(element, text) {
  if (element.textContent !== text) element.textContent = text
}
