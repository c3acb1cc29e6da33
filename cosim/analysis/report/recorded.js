// The numbers that users' code recorded, against time and by station.

const MOST_LINES = 10;

// Each second's mean over the stations, with the least and the greatest value.
function overAllStations(rows, binS) {
  const widthS = Math.max(1, binS), bins = new Map();
  for (const { x, y } of rows.filter((row) => row.y !== null)) {
    const middleS = (Math.floor(x / widthS) + 0.5) * widthS;
    if (!bins.has(middleS)) bins.set(middleS, []);
    bins.get(middleS).push(y);
  }
  return [...bins].sort(([a], [b]) => a - b).map(([x, values]) => ({
    series: "mean of all stations, and their range", x, y: values.reduce((a, b) => a + b) / values.length,
    low: values.reduce((a, b) => Math.min(a, b)), high: values.reduce((a, b) => Math.max(a, b)),
  }));
}

function drawRecorded(run) {
  const chosen = byId("station").selectedIndex > 0 ? byId("station").value : null;
  byId("recorded-charts").replaceChildren(...run.recorded.flatMap(({ table, columns, stations, binS }) => columns.flatMap((column, place) => {
    const names = Object.keys(stations).sort(byNumber);
    const rows = names.filter((name) => chosen === null || name === chosen)
      .map((series) => stations[series].map((row) => ({ series, x: row[0], y: row[place + 1] })))
      .filter((ofStation) => ofStation.some(({ y }) => y !== null));
    return rows.length ? chartFigure({
      title: `${table}: ${column}`, x_title: "time (s)", y_title: column,
      names: names.length > MOST_LINES ? undefined : names,
      rows: rows.length > MOST_LINES ? overAllStations(rows.flat(), binS) : rows.flat(),
      note: binS ? `Each point is a mean over ${binS} s. ${table}.parquet has every row.` : "",
    }) : [];
  })));
}

function openRecorded(run) {
  const list = byId("station"), before = list.selectedIndex > 0 ? list.value : null;
  const names = [...new Set(run.recorded.flatMap(({ stations }) => Object.keys(stations)))].filter(Boolean).sort(byNumber);
  list.replaceChildren(html("option", {}, "All stations"), ...names.map((name) => html("option", { value: name }, name)));
  list.selectedIndex = names.indexOf(before) + 1;
  list.onchange = () => drawRecorded(run);
  byId("recorded").hidden = !run.recorded.length;
  byId("recorded-run").textContent = byId("run").hidden ? "" : ` in “${run.label}”, which the replay shows`;
  drawRecorded(run);
}

PARTS.push({ open: openRecorded });
