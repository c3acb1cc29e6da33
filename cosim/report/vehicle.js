// The panel of the chosen vehicle: its strength over time, and why it has its path.

const REASONS = {
  direct: "the direct link",
  path1: "its first candidate",
  path2: "its second candidate",
  path3: "its third candidate",
  mended: "a path mended from two that failed",
  fallback: "the direct link, for want of a qualified path",
  ordered: "the path that it was ordered to",
  kept: "the path of the cycle before",
  superseded: "a path that the cloud had since withdrawn",
  discovered: "a relay that it found by itself",
};
const VERDICTS = { skipped: "skipped: it has a link that failed", unneeded: "not needed", unchecked: "not checked" };

function strengthHistory(run, name, timeS) {
  const history = run.replay.times.map((time, index) => [time, run.frames[index].get(name)]).filter(([, own]) => own);
  const series = (label, colour, read, dashed) => ({ label, colour, dashed, points: history.map(([time, own]) => [time, ...read(own)]) });
  return lineChart("Strength over time", [
    series("direct, predicted ± σ", "#d55e00", (own) => [own.predictedDbm, own.sigmaDb ?? 0], true),
    series("direct, true", "#d55e00", (own) => [own.directDbm]),
    series("path in use", "#0072b2", (own) => [own.strengthDbm]),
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
  const timeS = run.replay.times[frameIndex], own = run.frames[frameIndex].get(name);
  const parts = [html("h3", {}, `${name} at ${timeS} s`)];
  if (!own) return [...parts, html("p", {}, "It is not on the map at this time."), strengthHistory(run, name, null)];

  const warning = own.plannedBy === null ? "The controller made no plan for it." : own.warned ? "Warned." : "Not warned.";
  const missed = own.plannedBy !== null && own.plannedBy !== own.chosenBy;
  const order = missed ? ` The cloud meant ${REASONS[own.plannedBy] ?? own.plannedBy}, but its order was late or lost, or that way had broken.` : "";
  const score = `${own.path.join(" → ")}: ${dbmText(own.strengthDbm)}, ${own.qualified ? "qualified" : "unqualified"}.`;
  parts.push(
    html("p", {}, `${warning}${order} It uses ${REASONS[own.chosenBy] ?? own.chosenBy}.`),
    html("p", own.qualified ? {} : { class: "unreported" }, own.path.length ? score : "That reaches no base station now."),
    strengthHistory(run, name, timeS),
  );
  if (own.warned) {
    parts.push(html("h3", {}, own.candidates.length ? "Candidates" : "The topology gave it no candidate."), ...own.candidates.map(candidateCard));
  }
  return parts;
}
