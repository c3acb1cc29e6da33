// The charts of beacons and other V2V broadcasts.

const LOSS_CAUSES = { weak_signal: "weak signal", collision: "collision", half_duplex: "receiver was sending", unsent: "never sent" };

function drawBroadcasts(holder, runs) {
  const curves = runs.flatMap((run) => Object.entries(run.parts.beacons.kinds).map(([kind, data]) =>
    ({ data, label: runs.length > 1 ? `${run.label}, ${kind}` : kind })));
  const across = (name) => curves.map(({ data, label }, index) => ({ label, colour: runColour(index), points: data[name] }));
  const causes = ({ data }) => Object.entries(LOSS_CAUSES)
    .map(([name, label], index) => ({ label, colour: runColour(index + 1), points: data[name] }))
    .filter(({ points }) => points.some(([, share]) => share > 0));
  holder.append(
    lineChart("PRR against distance", across("received"), { xLabel: "distance (m)", yLabel: "% received", yMark: 90, ySpan: [0, 100] }),
    ...curves.map((curve) => lineChart(`Losses: ${curve.label}`, causes(curve), { xLabel: "distance (m)", yLabel: "% of those expected" })),
    lineChart("Packet inter-reception time (PIR)", across("pir"), { xLabel: "ms", yLabel: "% of gaps, at or below", ySpan: [0, 100] }),
    lineChart("Age of information", across("age"), { xLabel: "ms", yLabel: "% of the time, at or below", ySpan: [0, 100] }),
    lineChart("Channel busy ratio (CBR), ± σ over the radios", runs.map(({ label, colour, parts }) => ({ label, colour, points: parts.beacons.cbr })),
      { xLabel: "time (s)", yLabel: "%", ySpan: [0, 100] }),
  );
}

PARTS.push({ draw: (runs) => void (byId("broadcasts") && drawBroadcasts(byId("broadcasts"), runs)) });
