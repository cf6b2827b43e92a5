// Reports back a while after each beat. A hidden tab gets no animation frame, and so its slow motion waits.

export function render({model}) {
  let timer = null
  model.on("beat", () => {
    const {beat, seconds} = model
    clearTimeout(timer)
    timer = setTimeout(() => requestAnimationFrame(() => model.send_msg({beat})), 1000 * seconds)
  })
}
