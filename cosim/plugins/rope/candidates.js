// The chosen vehicle's candidate paths, with their link checks.

const LCM_MEANING = "An LCM, or link check message, is a packet sent over one link to measure it. A candidate qualifies if all of its links are reported sound in time.";
const VERDICTS = { skipped: "skipped: it has a link that failed", unneeded: "not needed", unchecked: "not checked" };

function candidateCard({ path, predictedDbm, verdict, measuredDbm }, index) {
  const checks = measuredDbm.map((dbm, hop) => html("li", dbm === null ? { class: "unreported" } : {},
    `LCM ${path[hop]} → ${path[hop + 1]}: ${dbm === null ? "no report in time" : dbmText(dbm)}`));
  return html("div", { class: `candidate ${verdict}` },
    html("b", {}, `${index + 1}. ${VERDICTS[verdict] ?? verdict}`), `, predicted ${dbmText(predictedDbm)}`,
    checks.length ? html("ul", {}, ...checks) : html("div", {}, path.join(" → ")));
}

PARTS.push({
  describe(run, name, frame) {
    if (!run.frames[frame]?.get(name)?.warned) return [];
    const { names } = run.replay;
    const candidates = (run.parts.rope[frame] ?? []).filter(([vehicle]) => names[vehicle] === name)
      .map(([, route, predictedDbm, verdict, measuredDbm]) => ({ path: route.map((number) => names[number]), predictedDbm, verdict, measuredDbm }));
    return [
      html("h3", {}, candidates.length ? "Candidates" : "The topology gave it no candidate."),
      ...candidates.map(candidateCard),
      ...(candidates.some(({ measuredDbm }) => measuredDbm.length) ? [html("p", { class: "quiet" }, LCM_MEANING)] : []),
    ];
  },
});
