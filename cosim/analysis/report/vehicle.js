// The panel of the chosen vehicle: its strength over time, and why it has its path.

// Plug-ins add theirs.
const REASONS = {
  direct: "the direct link",
  ordered: "the path that it was ordered to",
  kept: "the path of the cycle before",
  superseded: "a path that the cloud had since withdrawn",
  backup: "the backup that it was given, as its path had failed",
  discovered: "a relay that it found by itself",
};
const LCM_MEANING = "An LCM, or link check message, is a packet sent over one link to measure it. A candidate qualifies if all of its links are reported sound in time.";
const VERDICTS = { skipped: "skipped: it has a link that failed", unneeded: "not needed", unchecked: "not checked" };

function strengthHistory(run, name, timeS) {
  const history = run.replay.times.map((time, index) => [time, run.frames[index].get(name)]).filter(([, vehicle]) => vehicle?.equipped);
  const series = (label, colour, read, dashed) => ({ label, colour, dashed, points: history.map(([time, vehicle]) => [time, ...read(vehicle)]) });
  return lineChart("Strength over time", [
    series("direct, predicted ± σ", "#d55e00", (vehicle) => [vehicle.predictedDbm, vehicle.sigmaDb ?? 0], true),
    series("direct, true", "#d55e00", (vehicle) => [vehicle.directDbm]),
    series("path in use", "#0072b2", (vehicle) => [vehicle.strengthDbm]),
  ], { xLabel: "time (s)", yLabel: "dBm", xMark: timeS, yMark: run.thresholdDbm });
}

function candidateCard({ path, predictedDbm, verdict, measuredDbm }, index) {
  const checks = measuredDbm.map((dbm, hop) => html("li", dbm === null ? { class: "unreported" } : {},
    `LCM ${path[hop]} → ${path[hop + 1]}: ${dbm === null ? "no report in time" : dbmText(dbm)}`));
  return html("div", { class: `candidate ${verdict}` },
    html("b", {}, `${index + 1}. ${VERDICTS[verdict] ?? verdict}`), `, predicted ${dbmText(predictedDbm)}`,
    checks.length ? html("ul", {}, ...checks) : html("div", {}, path.join(" → ")));
}

function describeVehicle(run, name, frameIndex) {
  if (name === null) {
    return [html("p", { class: "quiet" }, "Click a vehicle to see its strength over time, its candidate paths and their link checks.")];
  }
  const timeS = run.replay.times[frameIndex], vehicle = run.frames[frameIndex].get(name);
  const parts = [html("h3", {}, `${name} at ${timeS} s`)];
  if (!vehicle) return [...parts, html("p", {}, "It is not on the map at this time."), strengthHistory(run, name, null)];
  if (!vehicle.equipped) return [...parts, html("p", {}, "It has no radio.")];

  const warning = vehicle.plannedBy === null ? "The controller made no plan for it." : vehicle.warned ? "Warned." : "Not warned.";
  const missed = vehicle.plannedBy !== null && vehicle.plannedBy !== vehicle.chosenBy;
  const order = missed ? ` The cloud meant ${REASONS[vehicle.plannedBy] ?? vehicle.plannedBy}, but its order was late or lost, or that way had broken.` : "";
  const score = `${vehicle.path.join(" → ")}: ${dbmText(vehicle.strengthDbm)}, ${vehicle.qualified ? "qualified" : "unqualified"}.`;
  parts.push(
    html("p", {}, `${warning}${order} It uses ${REASONS[vehicle.chosenBy] ?? vehicle.chosenBy}.`),
    html("p", vehicle.qualified ? {} : { class: "unreported" }, vehicle.path.length ? score : "That reaches no base station now."),
    strengthHistory(run, name, timeS),
  );
  if (vehicle.warned) {
    parts.push(html("h3", {}, vehicle.candidates.length ? "Candidates" : "The topology gave it no candidate."), ...vehicle.candidates.map(candidateCard));
    if (vehicle.candidates.some(({ measuredDbm }) => measuredDbm.length)) parts.push(html("p", { class: "quiet" }, LCM_MEANING));
  }
  return parts;
}
