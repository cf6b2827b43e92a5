// Report the row of the point nearest to a click on the Manhattan plot, if one is within reach.
export default ({picked}, {origin: plot, sx, sy}) => {
  const {x_scale, y_scale} = Bokeh.index.get_one(plot).frame
  let nearest = null, reach = 10
  for (const {data_source: {data}} of plot.renderers) {
    data.row?.forEach((row, i) => {
      const distance = Math.hypot(x_scale.compute(data.x[i]) - sx, y_scale.compute(data.y[i]) - sy)
      if (distance < reach) [nearest, reach] = [row, distance]
    })
  }
  if (nearest !== null) picked.data = {row: [nearest], clicked: [Date.now()]}
}
