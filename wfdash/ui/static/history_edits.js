// Edits of a history. An epoch is {start, from, to}: it starts `start` years ago (null for the oldest) at size `from`
// and ends at size `to`. Epochs run from the present backwards. Every function returns a new, valid history.

const tidy = (value) => +value.toPrecision(3)
const tidySize = (size) => Math.min(Math.max(Math.round(tidy(size)), 1), 1e10)
const isStep = (epoch) => epoch.from === epoch.to
const endOf = (epochs, i) => (i === 0 ? 0 : epochs[i - 1].start)
const isJoined = (epochs, i) => i + 1 < epochs.length && !isStep(epochs[i + 1]) && epochs[i + 1].to === epochs[i].from

function sizeAt(epochs, i, years) {
  const {start, from, to} = epochs[i], end = endOf(epochs, i)
  return from === to ? to : to * (from / to) ** ((years - end) / (start - end))
}

// From `years` ago the size is `size`. In an exponential epoch this makes a corner, and elsewhere a step.
function addChange(epochs, years, size) {
  const start = tidy(years), from = tidySize(size)
  const i = epochs.findIndex((epoch) => epoch.start === null || epoch.start > start)
  if (start <= endOf(epochs, i)) return null
  const old = epochs[i]
  const halves = isStep(old) ? [{start, from, to: from}, old] : [{start, from, to: old.to}, {...old, to: from}]
  return {index: i, epochs: [...epochs.slice(0, i), ...halves, ...epochs.slice(i + 1)]}
}

function removeChange(epochs, i) {
  const next = structuredClone(epochs)
  if (isJoined(epochs, i)) next[i + 1].to = epochs[i].to
  next.splice(i, 1)
  return next
}

// A change stays between its neighbours.
function moveChange(epochs, i, years) {
  const next = structuredClone(epochs), low = endOf(epochs, i), high = epochs[i + 1].start ?? 1e10
  const margin = Math.min(high - low, epochs[i].start) / 50
  const start = Math.min(Math.max(years, low + margin), high - margin)
  next[i].start = low < tidy(start) && tidy(start) < high ? tidy(start) : +start.toPrecision(12)
  return next
}

// Scale an epoch's "start", its "end" or the "whole" of it. An exponential that runs into it stays attached.
function resize(epochs, i, part, factor) {
  const next = structuredClone(epochs), whole = part === "whole" || isStep(epochs[i])
  if (whole || part === "start") next[i].from = tidySize(epochs[i].from * factor)
  if (whole || part === "end") next[i].to = tidySize(epochs[i].to * factor)
  if (isJoined(epochs, i)) next[i + 1].to = next[i].from
  if (i > 0 && isJoined(epochs, i - 1) && !isStep(epochs[i - 1])) next[i - 1].from = next[i].to
  return next
}

// An exponential epoch reaches gradually the size that the step jumped to.
function reshape(epochs, i, shape) {
  const next = structuredClone(epochs), {to} = epochs[i], before = epochs[i + 1].to
  if (shape === "step") next[i].from = to
  else if (isStep(epochs[i])) next[i].from = before === to ? tidySize(to < 4 ? to * 2 : to / 2) : before
  return next
}
