// The Gantt chart's traces. All bars of one look are one filled outline, which stays quick at
// tens of thousands of bars, where a bar trace would make an element of each.
"use strict";

const BAR = 0.74; // of a row
const SETUP_BAR = 0.3;
const LATE = "#882255";
const MOST_LABELS = 1200;

/** `view` holds the report's data, the plan, the time range, the scale and the user's choices. */
function ganttTraces(view) {
  const { operations } = view.plan;
  const [from, to] = view.range;
  const margin = (to - from) / 4; // what a pan may bring into sight before the next drawing
  const near = view.byRow.flat().filter(
    (i) => operations.leave[i] >= from - margin && operations.setup_start[i] <= to + margin,
  );
  if (view.job === null) return [...barTraces(view, near, 1), labelTrace(view, near)];
  const route = operationsOf(view.plan, view.job);
  return [...barTraces(view, near, 0.22), routeTrace(view, route), ...barTraces(view, route, 1), labelTrace(view, near)];
}

function operationsOf(plan, job) {
  return [...plan.operations.job.keys()].filter((i) => plan.operations.job[i] === job);
}

/** Whether a typical bar is too narrow for an outline or a hatch. */
function isDense({ plan: { operations }, perTime }) {
  const busy = operations.end.reduce((sum, end, i) => sum + end - operations.start[i], 0);
  return (busy / operations.end.length) * perTime < 12;
}

function jobColours({ data, plan, colourBy }) {
  const { jobs: palette, processing } = data.colours;
  const late = new Set(plan.late);
  const families = [...new Set(data.jobs.map((job) => job.family))];
  const colourOf = {
    job: (job, j) => palette[plan.colour[j]],
    family: (job) => palette[families.indexOf(job.family) % palette.length],
    lateness: (job, j) => (late.has(j) ? LATE : processing),
    activity: () => processing,
  };
  return data.jobs.map(colourOf[colourBy]);
}

function barTraces(view, drawn, opacity) {
  const { job, row, setup_start, setup, start, end, leave } = view.plan.operations;
  const { colours } = view.data;

  function outline(bars, left, right, height, look) {
    const line = { width: 0, simplify: false, ...look.line };
    const x = [], y = [];
    for (const [n, i] of bars.entries()) {
      const low = row[i] - height / 2, high = row[i] + height / 2;
      // Plotly makes an element of each piece between gaps. Without a stroke we need no gaps:
      // the way from bar to bar, along the row and down the left edge, encloses nothing.
      if (!line.width && row[i] !== row[bars[n - 1]]) x.push(view.range[0]), y.push(low);
      x.push(left(i), left(i), right(i), right(i));
      y.push(low, high, high, low);
      if (line.width) x.push(left(i), null), y.push(low, null);
      else if (row[i] !== row[bars[n + 1]]) x.push(view.range[0]), y.push(low);
    }
    return { type: "scatter", mode: "lines", fill: "toself", hoverinfo: "skip", x, y, opacity, ...look, line };
  }

  const hatch = { shape: "/", size: 5, solidity: 0.3, fgcolor: colours.blocked, bgcolor: colours.blocked_tint };
  const blockedLook = view.dense ? { fillcolor: colours.blocked } : { fillpattern: hatch };
  const followed = view.job !== null && opacity === 1;
  const line = { color: colours.ink, width: followed ? 1.4 : view.dense ? 0 : 0.5 };
  const colourOf = jobColours(view);
  return [
    outline(drawn.filter((i) => setup[i] > 0), (i) => setup_start[i], (i) => setup_start[i] + setup[i], SETUP_BAR, { fillcolor: colours.setup }),
    outline(drawn.filter((i) => leave[i] > end[i]), (i) => end[i], (i) => leave[i], BAR, blockedLook),
    ...[...new Set(colourOf)].map((fillcolor) =>
      outline(drawn.filter((i) => colourOf[job[i]] === fillcolor), (i) => start[i], (i) => end[i], BAR, { fillcolor, line }),
    ),
  ].filter((trace) => trace.x.length);
}

/** Lines from each operation of a job to its next. */
function routeTrace({ data, plan }, route) {
  const { row, start, leave } = plan.operations;
  return {
    type: "scatter", mode: "lines", hoverinfo: "skip", line: { color: data.colours.ink, width: 1.4 },
    x: route.flatMap((i) => [start[i], leave[i]]),
    y: route.flatMap((i) => [row[i], row[i]]),
  };
}

const ruler = element("canvas").getContext("2d");

/** Names on the bars that have room for them, or for a telling part of them. */
function labelTrace(view, drawn) {
  const { job, row, start, end } = view.plan.operations;
  const size = Math.min(12, Math.floor(view.perRow * BAR));
  const colourOf = jobColours(view);
  const x = [], y = [], text = [], color = [];
  ruler.font = `${size}px ${PLOTLY_FONT.family}`;
  for (const i of size < 7 ? [] : drawn) {
    const left = Math.max(start[i], view.range[0]), right = Math.min(end[i], view.range[1]);
    const label = fitted(view.data.jobs[job[i]], (right - left) * view.perTime - 2);
    if (!label || text.length >= MOST_LABELS) continue;
    const faded = view.job !== null && job[i] !== view.job;
    x.push((left + right) / 2);
    y.push(row[i]);
    text.push(plotlyText(label));
    color.push(faded ? "#7b8594" : colourOf[job[i]] === LATE ? "#fff" : view.data.colours.ink);
  }
  return { type: "scatter", mode: "text", hoverinfo: "skip", x, y, text, textfont: { size, color } };
}

function fitted({ name, number }, room) {
  if (room < 8) return "";
  const width = ruler.measureText(name).width;
  if (width <= room) return name;
  if (number) return ruler.measureText(number).width <= room ? number : "";
  const letters = [...name];
  const kept = Math.floor((letters.length * room) / width) - 2;
  return kept >= 6 ? letters.slice(0, kept).join("") + "…" : "";
}
