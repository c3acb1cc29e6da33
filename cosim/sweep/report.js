// Puts each of a sweep's charts beside its table, once that can be seen.

const charts = JSON.parse(byId("data").textContent);
for (const holder of document.querySelectorAll("[data-chart]")) {
  const draw = () => holder.replaceChildren(chartFigure({ ...charts[holder.dataset.chart], span_title: "95 % interval," }));
  if (holder.closest("details")) holder.closest("details").addEventListener("toggle", draw, { once: true });
  else draw();
}
