// The history as SVG. Time runs from the past on the left to the present on the right. Its axis is linear near the
// present and logarithmic beyond, so that both the samples' span and a deep history have room.

const [WHOLE, FINE] = [0, 2].map((maximumFractionDigits) => new Intl.NumberFormat("en-US", {maximumFractionDigits}))
const number = (value) => (value < 100 ? FINE : WHOLE).format(value)
const short = (value) => value.toLocaleString("en-US", {notation: "compact"}).replace("K", "k")

// The decades of the size axis. They stay as they were while they serve, so that a point stays where it was dropped.
function sizeRange(epochs, span, {reference, band}, previous) {
  const shown = epochs.filter((_, i) => endOf(epochs, i) < span).flatMap(({from, to}) => [from, to])
  // An interval may have no upper end to speak of, so the band widens the axis by a decade at most.
  const [floor, ceiling] = [Math.min(...shown) / 10, Math.max(...shown) * 10]
  shown.push(...band.flatMap(([, , low, high]) => [Math.max(low, floor), Math.min(high, ceiling)]))
  const least = Math.log10(Math.min(...shown, reference / 4)), most = Math.log10(Math.max(...shown, reference * 4))
  const wanted = [Math.max(Math.floor(least - 0.15), -0.2), Math.min(Math.ceil(most + 0.15), 10.2)]
  const serves = previous && [wanted[0] - previous[0], previous[1] - wanted[1]].every((slack) => slack >= 0 && slack <= 1)
  return serves ? previous : wanted
}

function axes(width, height, rem, span, knee, [low, high]) {
  const left = 4.6 * rem, right = width - 1.1 * rem, top = 0.5 * rem, bottom = height - 2.9 * rem
  const clamp = (share) => Math.min(Math.max(share, 0), 1), length = Math.log1p(span / knee)
  return {
    left, right, top, bottom, rem, span, low, high,
    x: (years) => right - ((right - left) * Math.log1p(Math.min(years, span) / knee)) / length,
    y: (size) => bottom - ((bottom - top) * (Math.log10(size) - low)) / (high - low),
    years: (x) => knee * Math.expm1(clamp((right - x) / (right - left)) * length),
    size: (y) => 10 ** (low + clamp((bottom - y) / (bottom - top)) * (high - low)),
  }
}

// Powers of ten first, then whatever round numbers fit between them.
function timeTicks({x, span, rem}) {
  const ticks = [0], room = (years) => (0.27 * short(years).length + 0.3) * rem
  for (const digit of [1, 5, 2]) {
    for (let power = Math.floor(Math.log10(span)); power >= -1; power--) {
      const years = digit * 10 ** power
      if (years <= span && ticks.every((other) => Math.abs(x(other) - x(years)) > room(other) + room(years))) ticks.push(years)
    }
  }
  return ticks
}

function frame(at, {dates, limit, reference, band}, epochs) {
  const {x, y, left, right, top, bottom, rem} = at
  const parts = [`<path class="paper" d="M${left} ${top}V${bottom}H${right}V${top}z"/>`]
  if (limit < at.span) {
    parts.push(`<rect class="unused" x="${left}" y="${top}" width="${x(limit) - left}" height="${bottom - top}"/>`)
    if (x(limit) - left > 7 * rem) parts.push(`<text x="${(left + x(limit)) / 2}" y="${bottom - 0.5 * rem}">Not used by the fit</text>`)
  }
  const every = Math.ceil(((at.high - at.low) * 1.3 * rem) / (bottom - top))
  for (let power = Math.ceil(at.low); power <= at.high; power += every) {
    const level = y(10 ** power)
    parts.push(`<path class="grid" d="M${left} ${level}H${right}"/>`)
    parts.push(`<text class="end" x="${left - 0.6 * rem}" y="${level + 0.3 * rem}">${short(10 ** power)}</text>`)
  }
  for (const years of timeTicks(at)) {
    parts.push(`<path class="grid" d="M${x(years)} ${top}V${bottom + 4}"/>`)
    parts.push(`<text x="${x(years)}" y="${bottom + 1.25 * rem}">${short(years)}</text>`)
  }
  const within = (size) => Math.min(Math.max(y(size), top), bottom)
  const boxes = band.map(([youngest, oldest, low, high]) => `M${x(oldest)} ${within(low)}V${within(high)}H${x(youngest)}V${within(low)}z`)
  if (band.length) parts.push(`<path class="band" d="${boxes.join("")}"/>`)
  // The label of N₀ goes on the side of its line that the history leaves free.
  const labelled = at.years(left + 3 * rem), epoch = epochs.findIndex(({start}) => start === null || start > labelled)
  const over = sizeAt(epochs, epoch, labelled) < reference
  const marks = new Set(dates.filter((years) => years <= at.span).map((years) => Math.round(x(years))))
  return `${parts.join("")}
    <path class="reference" d="M${left} ${y(reference)}H${right}"/>
    <text class="start" x="${left + 0.8 * rem}" y="${y(reference) + (over ? -0.45 : 1.1) * rem}">N₀ (ρ = 1)</text>
    <path class="axis" d="M${left} ${top}V${bottom}H${right}"/>
    <path class="dates" d="${[...marks].map((mark) => `M${mark} ${bottom - 7}l3 7h-6z`).join("")}"/>
    <text class="title start" x="${left}" y="${bottom + 2.55 * rem}">Years ago${band.length && right - left < 26 * rem ? "" : " (log scale)"}</text>
    <text class="end" x="${right}" y="${bottom + 2.55 * rem}">${band.length ? `<tspan fill="#008763" fill-opacity=".3">■</tspan> Learned range&ensp;` : ""}<tspan class="dates">▲</tspan> Samples</text>
    <text class="title" transform="translate(${1.1 * rem} ${(top + bottom) / 2}) rotate(-90)">Individuals, N</text>`
}

// Points along an epoch, from its older end. An exponential is curved on this time axis.
function trace(at, epochs, i) {
  const from = at.x(epochs[i].start ?? Infinity), to = at.x(endOf(epochs, i)), steps = isStep(epochs[i]) ? 1 : 16
  return Array.from({length: steps + 1}, (_, k) => {
    const x = from + ((to - from) * k) / steps
    return [x, at.y(sizeAt(epochs, i, at.years(x)))]
  })
}

function describe(epochs, i, part) {
  const {start, from, to} = epochs[i]
  if (start === null) return `${number(to)} individuals${i ? ` before ${number(endOf(epochs, i))} years ago` : ""}`
  if (part === "end") return `${number(to)} by ${i ? `${number(endOf(epochs, i))} years ago` : "the present"}`
  return `${number(from)} from ${number(start)} years ago`
}

function curve(at, epochs, selected) {
  const shown = [...epochs.keys()].filter((i) => endOf(epochs, i) < at.span).reverse()
  const traces = new Map(shown.map((i) => [i, trace(at, epochs, i)]))
  const line = [...traces.values()].flat().join("L")
  const radius = Math.max(2.5, Math.min(0.4 * at.rem, (at.right - at.left) / shown.length / 3.5))
  // The oldest epoch in view may show as a sliver, where its handle would hide the next one.
  const held = shown.filter((i, k) => k > 0 || i === selected?.index || traces.get(i).at(-1)[0] - at.left > 2.5 * radius)
  const stop = traces.has(selected?.index) ? selected.index : shown.at(-1)
  const handle = (i, part, [x, y]) => {
    const active = selected?.index === i && (selected.part === "end") === (part === "end")
    const free = part === "start" && (epochs[i].start ?? Infinity) <= at.span
    const mark = free ? `<circle r="${radius}"/>` : `<path d="M0 ${-radius * 1.2}l${radius} ${radius * 1.2}L0 ${radius * 1.2}L${-radius} 0z"/>`
    return `<g class="handle${free ? " free" : ""}${active ? " active" : ""}" data-index="${i}" data-part="${part}"
      transform="translate(${x} ${y})" role="button" tabindex="${i === stop ? 0 : -1}" aria-describedby="keys"
      aria-label="Epoch ${i + 1}: ${describe(epochs, i, part)}"><circle class="reach" r="${radius * 2.2}"/>${mark}</g>`
  }
  const segments = shown.map((i) => `<path class="segment${selected?.index === i ? " active" : ""}" d="M${traces.get(i).join("L")}"/>
    <path class="reach segment" data-index="${i}" data-part="whole" d="M${traces.get(i).join("L")}"/>`)
  const ends = shown.filter((i) => !isStep(epochs[i]) && !(i > 0 && isJoined(epochs, i - 1)))
  return `<path class="area" d="M${at.left} ${at.bottom}L${line}V${at.bottom}z"/><path class="line${shown.length > 50 ? " dense" : ""}" d="M${line}"/>
    ${segments.join("")}
    ${held.map((i) => handle(i, "start", traces.get(i)[0])).join("")}
    ${ends.map((i) => handle(i, "end", traces.get(i).at(-1))).join("")}`
}

// A label above the point (x, y), kept inside the picture.
function readout(at, text, x, y) {
  const width = (text.length * 0.49 + 1) * at.rem, height = 1.6 * at.rem
  const left = Math.min(Math.max(x - width / 2, 2), at.right + at.rem - width)
  const top = y - height - 14 < 0 ? y + 16 : y - height - 14
  return `<rect x="${left}" y="${top}" width="${width}" height="${height}" rx="5"/>
    <text x="${left + width / 2}" y="${top + 1.1 * at.rem}">${text}</text>`
}
