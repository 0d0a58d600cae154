// The estimate's walk. A link holds its start and a count of steps, from which the whole trail follows.
import { add, distance, nextMove, subtract, times } from "./geometry.js"

const GLIDE_MS = 380
const PAUSE_MS = 170 // between steps, to show the next pulls
const AT_REST = 1e-4 // a hundredth of a pixel

export class Walker {
  isRunning = false
  share = 1 // of the latest step, as shown

  constructor(board) {
    this.board = board
  }

  get z() { return this.trail.at(-1) }
  get steps() { return this.trail.length - 1 }
  get isGliding() { return this.share < 1 }
  get stepsShown() { return this.steps - this.isGliding }

  get shown() {
    if (!this.isGliding) return this.z
    const eased = this.share ** 2 * (3 - 2 * this.share)
    return add(this.z, times(1 - eased, subtract(this.trail.at(-2), this.z)))
  }

  // No step of a whole round would move it.
  get isAtRest() {
    const { rows, state } = this.board
    return rows.every((_, i) => distance(nextMove(rows, this.z, state.method, i), [0, 0]) < AT_REST)
  }

  restart(start, steps = 0) {
    this.trail = [start]
    this.share = 1
    while (this.steps < steps) this.advance()
  }

  advance() {
    const { rows, state } = this.board
    this.trail.push(add(this.z, nextMove(rows, this.z, state.method, this.steps)))
  }

  step() {
    if (this.steps >= this.board.data.mostSteps) this.board.startHere()
    this.advance()
    this.share = matchMedia("(prefers-reduced-motion: reduce)").matches ? 1 : 0
    const began = performance.now()
    const glide = () => {
      if (this.isGliding) this.share = Math.min(1, (performance.now() - began) / GLIDE_MS)
      this.board.draw()
      if (this.isGliding) this.frame = requestAnimationFrame(glide)
    }
    cancelAnimationFrame(this.frame)
    glide()
  }

  // At rest it keeps watch, so that it follows whatever is moved next.
  run(isRunning) {
    this.isRunning = isRunning
    clearInterval(this.timer)
    const tick = () => {
      if (this.board.held === "z") return
      if (!this.isAtRest) this.step()
      else if (!this.board.held) this.board.save()
    }
    if (!isRunning) return
    this.timer = setInterval(tick, GLIDE_MS + PAUSE_MS)
    tick()
  }
}
