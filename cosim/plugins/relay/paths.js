// The paths in the replay, and the heat maps.

// By the lower edge of each band, in dB above the threshold.
const STRENGTH_BANDS = [[-Infinity, "#8c1420"], [-8, "#ee6a5b"], [0, "#e6c229"], [8, "#4fb286"], [16, "#277da8"], [24, "#3b3a8f"]];
const NO_SIGNAL_COLOUR = "#777";

function strengthColour(dbm, thresholdDbm) {
  if (dbm === null) return NO_SIGNAL_COLOUR;
  return STRENGTH_BANDS.findLast(([above]) => dbm > thresholdDbm + above)[1];
}

function strengthLegend(thresholdDbm) {
  return STRENGTH_BANDS.map(([above, colour], band) => {
    const edge = band ? `over ${signed(thresholdDbm + above)}` : `to ${signed(thresholdDbm + STRENGTH_BANDS[1][0])}`;
    return legendItem(band === STRENGTH_BANDS.length - 1 ? `${edge} dBm` : edge, `background:${colour}`);
  });
}

function drawHeat(holder, city, run, column) {
  const draw = () => {
    const { cellM, cells } = run.parts.relay.heat;
    map.layer.replaceChildren(...cells.map((cell) => {
      const [x, y] = map.place(cell[0], cell[1] + cellM);
      const colour = strengthColour(cell[column], run.parts.relay.thresholdDbm);
      return svg("rect", { x, y, width: cellM, height: cellM, fill: colour }, svg("title", {}, dbmText(cell[column])));
    }), ...map.sites(run));
  };
  const map = new CityMap(holder, city, draw);
  draw();
}

// Each link once, however many paths share it, and the chosen vehicle's last.
function drawLinks({ run, places, map, chosen }, frame) {
  const lines = new Map();
  const owners = [...frame.values()].filter(({ path }) => path).sort((a, b) => a.path.length - b.path.length);
  for (const { name, path, linkDbm } of [...owners, ...owners.filter((owner) => owner.name === chosen)]) {
    linkDbm.forEach((dbm, hop) => {
      const isLast = hop === linkDbm.length - 1;
      const [x1, y1] = places.get(path[hop]);
      const [x2, y2] = isLast ? map.place(...run.baseStations[path[hop + 1].slice(2)]) : places.get(path[hop + 1]);
      const style = name === chosen ? "link chosen" : path.length === 2 ? "link direct" : "link";
      const key = `${path[hop]}\n${path[hop + 1]}`;
      lines.delete(key);
      lines.set(key, { x1, y1, x2, y2, class: style, stroke: strengthColour(dbm, run.parts.relay.thresholdDbm) });
    });
  }
  return [...lines.values()].map((line) => svg("line", line));
}

PARTS.push({
  open(run, city) {
    const paths = run.parts.relay, { names } = run.replay;
    byId("replay-intro").textContent = !paths ? "" : "Each vehicle's path to a base station, once a cycle. A path is qualified if every link is above " +
      `${dbmText(paths.thresholdDbm)} and stays in range for the cycle, within the hop limit. A vehicle is warned if the controller expects that its direct link may fail.`;
    byId("heat-direct")?.closest("section").toggleAttribute("hidden", !paths);
    if (!paths) return;
    paths.frames.forEach((rows, index) => {
      for (const [name, warned, qualified, chosenBy, plannedBy, path, linkDbm, strengthDbm, directDbm, predictedDbm, sigmaDb, fault, faultLink = []] of rows) {
        Object.assign(run.frames[index].get(names[name]),
          { warned, qualified, chosenBy, plannedBy, path: path.map((number) => names[number]), linkDbm, strengthDbm, directDbm, predictedDbm, sigmaDb,
            fault, faultLink: faultLink.map((number) => names[number]) });
      }
    });
    drawHeat(byId("heat-direct"), city, run, 2);
    drawHeat(byId("heat-path"), city, run, 3);
    byId("heat-run").textContent = byId("run").hidden ? "" : `, in ${run.label}`;
    byId("heat-legend").replaceChildren(legendItem("no signal", `background:${NO_SIGNAL_COLOUR}`), ...strengthLegend(paths.thresholdDbm));
  },
  legend: ({ parts: { relay } }) => relay && [legendItem("warned", "background:#c026d3"), legendItem("path not qualified", "border:2px dotted #000"),
    html("span", {}, "Links (thin if direct):"), ...strengthLegend(relay.thresholdDbm)],
  underlay: drawLinks,
  classify: (run, { warned, qualified }) => run.parts.relay && [warned ? "warned" : "", qualified ? "" : "unqualified"],
});
