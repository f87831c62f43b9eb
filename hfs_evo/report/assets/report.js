// Puts the report together. `showReport` may be called again with other data.
"use strict";

const report = { data: null, chosen: 0, gantt: null, width: 0 };

function showReport(data) {
  report.data = data;
  report.gantt ??= startReport();
  byId("report").hidden = false;
  for (const [name, colour] of Object.entries({ ...data.colours, late: LATE })) {
    byId("report").style.setProperty(`--${name}`, colour);
  }
  for (const part of ["title", "summary", "method"]) byId(`report-${part}`).textContent = data[part];
  byId("convergence-card").hidden = !data.convergence;
  offerChoices(data);
  showChanges(data, revealJob);
  showPlan(data.chosen);
  report.width = byId("report").clientWidth;
}

function startReport() {
  byId("find-job").oninput = ({ target }) => {
    const job = report.data.jobs.findIndex(({ name }) => name === target.value);
    if (job >= 0 || !target.value) revealJob(job >= 0 ? job : null);
  };
  byId("front-choice").onchange = ({ target }) => showPlan(Number(target.value));
  byId("front-axes").onchange = () => drawFront(report.data, report.chosen, showPlan);
  addEventListener("keydown", ({ key }) => key === "Escape" && revealJob(null));
  addEventListener("beforeprint", () => drawCharts(true));
  addEventListener("afterprint", () => drawCharts(false));
  new ResizeObserver(() => {
    const width = byId("report").clientWidth;
    if (width && width !== report.width && !matchMedia("print").matches) drawCharts(false);
  }).observe(byId("report"));
  return new Gantt((job) => {
    byId("find-job").value = report.data.jobs[job]?.name ?? "";
    showRoute(report.data, report.data.plans[report.chosen], job);
  });
}

function offerChoices({ jobs, sparse, front }) {
  fill(byId("job-names"), jobs.map(({ name }) => element("option", { value: name })));
  const colourings = [
    ["job", "by job"],
    ["activity", "by activity"],
    jobs[0].family && ["family", "by family"],
    jobs.some(({ due }) => due !== null) && ["lateness", "by lateness"],
  ];
  fillSelect(byId("colour-by"), colourings.filter(Boolean), sparse ? "job" : "activity");
  byId("front-card").hidden = !front;
  if (!front) return;
  byId("front-axes").hidden = front.names.length === 2;
  fillSelect(byId("front-x"), [...front.names.entries()], 0);
  fillSelect(byId("front-y"), [...front.names.entries()], 1);
  fillSelect(byId("front-choice"), front.values.map((_, point) => [point, frontPointText(front, point)]));
}

function showPlan(chosen) {
  const { data, gantt } = report, plan = data.plans[chosen];
  report.chosen = byId("front-choice").value = chosen;
  showHeadline(plan);
  showMachines(plan);
  showLateJobs(data, plan, revealJob);
  gantt.onFollow(null);
  gantt.show(data, plan);
  drawFront(data, chosen, showPlan);
  drawConvergence(data); // its card may have changed width with the list of late jobs
}

function revealJob(job) {
  report.gantt.follow(job, true);
}

function drawCharts(printing) {
  if (byId("report").hidden) return;
  report.width = byId("report").clientWidth;
  report.gantt.draw(printing);
  drawFront(report.data, report.chosen, showPlan, printing);
  drawConvergence(report.data, printing);
}
