// The report's figures and tables.
"use strict";

function showHeadline(plan) {
  fill(byId("headline"), plan.headline.map(([name, value, remark]) =>
    element("div", {},
      element("dt", {}, name),
      element("dd", { className: "value", title: value }, value),
      element("dd", { className: "remark" }, remark),
    ),
  ));
}

function showMachines(plan) {
  const head = ["Machine", "Jobs", "Busy", "Setup", "Blocked", "Idle", "Utilisation", "Last completion", "Share of the makespan"];
  const rows = plan.machines.map(([jobs, busy, setup, blocked, idle, utilisation, last], row) => {
    const name = element("span", {}, plan.rows[row]);
    if (plan.bottleneck.includes(row)) name.append(element("span", { className: "tag" }, "bottleneck"));
    const parts = Object.entries({ busy, setup, blocked }).map(([className, time]) =>
      element("i", { className, title: className, style: `width: ${(100 * time) / (plan.makespan || 1)}%` }),
    );
    const share = element("span", { className: "share" }, ...parts);
    return [name, jobs, busy, setup, blocked, idle, `${(100 * utilisation).toFixed(1)}%`, last, share];
  });
  fillTable(byId("machines"), head, rows);
}

function jobButton(data, job, follow) {
  return element("button", { type: "button", className: "job", onclick: () => follow(job) }, data.jobs[job].name);
}

function showLateJobs(data, plan, follow) {
  byId("late-card").hidden = !plan.late.length;
  fillTable(byId("late"), ["Job", "Due", "Ends", "Late by"], plan.late.map((job) => {
    const { due } = data.jobs[job], ends = plan.completion[job];
    return [jobButton(data, job, follow), due, ends, ends - due];
  }));
}

function showChanges(data, follow) {
  byId("changes-card").hidden = !data.changes;
  if (!data.changes) return;
  fill(byId("changes-summary"), data.changes.lines.map((line) => element("li", {}, line)));
  byId("changes").hidden = !data.changes.jobs.length;
  const rows = data.changes.jobs.map(([job, before, after, machines]) => [
    jobButton(data, job, follow), before, after, (after > before ? "+" : "") + figure(after - before), machines,
  ]);
  fillTable(byId("changes"), ["Job", "Was to end", "Now ends", "Difference", "Machines changed"], rows);
}

function showRoute(data, plan, job) {
  byId("route-card").hidden = job === null;
  if (job === null) return;
  const { row, setup, start, end, leave } = plan.operations;
  byId("route-title").textContent = `Route of ${data.jobs[job].name}`;
  const rows = operationsOf(plan, job).map((i) => [plan.rows[row[i]], setup[i], start[i], end[i], leave[i] - end[i], leave[i]]);
  fillTable(byId("route"), ["Machine", "Setup", "Starts", "Ends", "Blocked", "Leaves"], rows);
}

/** What the tooltip says of operation `i`, as pairs of a name and a value. */
function operationDetails(data, plan, i) {
  const { job, row, setup_start, setup, start, end, leave } = plan.operations;
  const { family, quantity, due } = data.jobs[job[i]];
  const span = (from, to) => `${figure(from)} to ${figure(to)} (${figure(to - from)})`;
  const ends = plan.completion[job[i]];
  const lateness = plan.late.includes(job[i]) ? `late by ${figure(ends - due)}` : "on time";
  return [
    ["Machine", plan.rows[row[i]]],
    setup[i] > 0 && ["Setup", span(setup_start[i], setup_start[i] + setup[i])],
    ["Processing", span(start[i], end[i])],
    leave[i] > end[i] && ["Blocked", span(end[i], leave[i])],
    family && ["Family", family],
    quantity !== 1 && ["Quantity", figure(quantity)],
    ["Job ends", figure(ends)],
    due !== null && ["Due", `${figure(due)}, ${lateness}`],
  ].filter(Boolean);
}
