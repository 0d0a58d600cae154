// A drawing's pixels, and their pattern. The core's OversampledFourier is the authority; a browser test compares them.

// Finer than the solver needs, so that the fringes look smooth.
export const OVERSAMPLING = 4

// |Σ ink(r, c) exp(−2πi (kr + lc) / size)| / size, with the zero frequency in the middle: first along rows, then down.
export function patternOf(ink, side) {
  const size = OVERSAMPLING * side
  const angles = Float64Array.from({ length: size }, (_, k) => (-2 * Math.PI * k) / size)
  const [cos, sin] = [angles.map(Math.cos), angles.map(Math.sin)]
  const turnOf = (frequency, place) => ((frequency + size / 2) * place) % size
  const [real, imaginary] = [new Float64Array(size * size), new Float64Array(size * size)]
  for (let row = 0; row < side; row++) {
    const inked = ink.subarray(row * side, (row + 1) * side)
    if (!inked.includes(1)) continue
    const [re, im] = [new Float64Array(size), new Float64Array(size)]
    for (let column = 0; column < side; column++) {
      if (!inked[column]) continue
      for (let l = 0; l < size; l++) {
        re[l] += cos[turnOf(l, column)]
        im[l] += sin[turnOf(l, column)]
      }
    }
    for (let k = 0; k < size; k++) {
      const [c, s] = [cos[turnOf(k, row)], sin[turnOf(k, row)]]
      for (let l = 0; l < size; l++) {
        real[k * size + l] += c * re[l] - s * im[l]
        imaginary[k * size + l] += s * re[l] + c * im[l]
      }
    }
  }
  return real.map((re, at) => Math.sqrt(re * re + imaginary[at] ** 2) / size)
}

// As in bitmaps.py.
export function decode(code) {
  const bytes = atob(code.replaceAll("-", "+").replaceAll("_", "/"))
  return Uint8Array.from({ length: 8 * bytes.length }, (_, bit) => (bytes.charCodeAt(bit >> 3) >> (7 - (bit % 8))) & 1)
}

export function encode(pixels) {
  const bytes = new Uint8Array(pixels.length / 8)
  pixels.forEach((bit, at) => (bytes[at >> 3] |= bit << (7 - (at % 8))))
  return btoa(String.fromCharCode(...bytes)).replaceAll("+", "-").replaceAll("/", "_")
}

// Sets the pixels whose centers lie within `radius` of the segment. Points are [right, down], in pixels of the pad.
export function stroke(pixels, side, from, to, radius, value) {
  const way = [to[0] - from[0], to[1] - from[1]]
  for (let at = 0; at < pixels.length; at++) {
    const [right, down] = [(at % side) + 0.5 - from[0], Math.floor(at / side) + 0.5 - from[1]]
    const along = Math.min(1, Math.max(0, (right * way[0] + down * way[1]) / (way[0] ** 2 + way[1] ** 2) || 0))
    if (Math.hypot(right - along * way[0], down - along * way[1]) <= radius) pixels[at] = value
  }
}

// It stops at the edge, since ink that fell off would change the pattern.
export function shifted(pixels, side, by) {
  const inked = [...pixels.keys()].filter((at) => pixels[at])
  const [right, down] = [inked.map((at) => at % side), inked.map((at) => Math.floor(at / side))].map((places, k) =>
    Math.min(side - 1 - Math.max(...places), Math.max(-Math.min(...places), Math.round(by[k]))),
  )
  const moved = new Uint8Array(pixels.length)
  for (const at of inked) moved[at + down * side + right] = 1
  return moved
}
