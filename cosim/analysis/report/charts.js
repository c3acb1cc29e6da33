// Line and bar charts.

const CHART = { width: 380, height: 230, left: 44, right: 20, top: 8, bottom: 36 };

function axisOver(values) {
  let low = values.reduce((a, b) => Math.min(a, b)), high = values.reduce((a, b) => Math.max(a, b));
  if (low === high) [low, high] = [low - 1, high + 1];
  const power = 10 ** Math.floor(Math.log10((high - low) / 5));
  const step = power * [1, 2, 5, 10].find((factor) => (high - low) / (power * factor) <= 6);
  const first = Math.floor(low / step), last = Math.ceil(high / step);
  const ticks = Array.from({ length: last - first + 1 }, (_, n) => Number(((first + n) * step).toPrecision(9)));
  return { ticks, share: (value) => (value / step - first) / (last - first) };
}

function framed(title, chart, legend) {
  return html("figure", {}, html("figcaption", {}, title), chart, html("div", { class: "legend" }, ...legend));
}

// A series has a label, a colour and points [x, y, spread]. A null y breaks its line.
function lineChart(title, series, { xLabel, yLabel, xMark = null, yMark = null, ySpan = [] }) {
  series = series.filter(({ points }) => points.some(([, y]) => y !== null));
  const all = series.flatMap(({ points }) => points).filter(([, y]) => y !== null);
  if (!all.length) return framed(title, html("p", { class: "quiet" }, "Nothing to show."), []);
  const { width, height, left, right, top, bottom } = CHART;
  const xs = axisOver([...all.map(([x]) => x), ...(xMark === null ? [] : [xMark])]);
  const ys = axisOver([...all.flatMap(([, y, spread = 0]) => [y - spread, y + spread]), ...(yMark === null ? [] : [yMark]), ...ySpan]);
  const px = (x) => left + xs.share(x) * (width - left - right);
  const py = (y) => height - bottom - ys.share(y) * (height - top - bottom);
  const upright = (x, style) => svg("line", { x1: px(x), x2: px(x), y1: top, y2: height - bottom, class: style });
  const level = (y, style) => svg("line", { x1: left, x2: width - right, y1: py(y), y2: py(y), class: style });

  const chart = svg("svg", { viewBox: `0 0 ${width} ${height}`, class: "chart", role: "img", "aria-label": title });
  for (const x of xs.ticks) {
    chart.append(upright(x, "grid"), svg("text", { x: px(x), y: height - bottom + 14, "text-anchor": "middle" }, signed(x)));
  }
  for (const y of ys.ticks) {
    chart.append(level(y, "grid"), svg("text", { x: left - 4, y: py(y) + 4, "text-anchor": "end" }, signed(y)));
  }
  chart.append(
    svg("text", { x: (left + width) / 2, y: height - 4, "text-anchor": "middle" }, xLabel),
    svg("text", { transform: `translate(10 ${(height - bottom) / 2}) rotate(-90)`, "text-anchor": "middle" }, yLabel),
    xMark === null ? "" : upright(xMark, "mark"),
    yMark === null ? "" : level(yMark, "mark"),
  );
  for (const { points, colour, dashed } of series) {
    const stretches = [[]];
    for (const point of points) point[1] === null ? stretches.push([]) : stretches.at(-1).push(point);
    for (const stretch of stretches.filter((part) => part.length)) {
      const edge = (side) => stretch.map(([x, y, spread = 0]) => `${px(x)},${py(y + side * spread)}`);
      chart.append(
        svg("polygon", { points: [...edge(1), ...edge(-1).reverse()].join(" "), fill: colour, opacity: 0.15 }),
        // The repeated point makes a dot of a stretch of one.
        svg("polyline", {
          points: [edge(0)[0], ...edge(0)].join(" "), fill: "none", stroke: colour, "stroke-linecap": "round",
          "stroke-width": stretch.length > 1 ? 1.8 : 4, "stroke-dasharray": dashed ? "4 4" : "none",
        }),
      );
    }
  }
  const legend = series.map(({ label, colour, dashed }) =>
    legendItem(label, `height:4px;border-top:2px ${dashed ? "dashed" : "solid"} ${colour}`));
  return framed(title, chart, legend);
}

// Each run gives rows of [category, share].
function barChart(title, runs, rowsOf, categories = [...new Set(runs.flatMap(rowsOf).map(([name]) => name))]) {
  if (!categories.length) return framed(title, html("p", { class: "quiet" }, "None."), []);
  const left = 10 + 6.2 * Math.max(...categories.map((name) => name.length));
  const most = Math.max(...runs.flatMap(rowsOf).map(([, share]) => share));
  const pitch = 14 * runs.length + 6;
  const chart = svg("svg", { viewBox: `0 0 ${CHART.width} ${pitch * categories.length}`, class: "chart", role: "img", "aria-label": title });
  categories.forEach((category, row) => {
    chart.append(svg("text", { x: left - 6, y: pitch * (row + 0.5), "text-anchor": "end" }, category));
    runs.forEach((run, index) => {
      const share = new Map(rowsOf(run)).get(category) ?? 0;
      const width = (share / most) * (CHART.width - left - 60), y = pitch * row + 14 * index;
      chart.append(
        svg("rect", { x: left, y, width, height: 12, fill: run.colour }),
        svg("text", { x: left + width + 4, y: y + 10 }, percentText(share)),
      );
    });
  });
  return framed(title, chart, runs.length > 1 ? runs.map((run) => legendItem(run.label, `background:${run.colour}`)) : []);
}
