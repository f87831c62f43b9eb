// The two small charts: the search's progress, and the front.
"use strict";

function drawSmallChart(node, traces, [across, up], { rule }, printing) {
  const axis = (text) => ({
    title: { text: plotlyText(text), standoff: 10 }, gridcolor: rule, zeroline: false, fixedrange: true,
    automargin: true, exponentformat: "none", separatethousands: true,
  });
  const layout = {
    width: printing ? PAPER.width : node.clientWidth, height: 260, margin: { l: 60, r: 16, t: 8, b: 44 },
    font: PLOTLY_FONT, showlegend: false, hovermode: "closest", xaxis: axis(across), yaxis: axis(up),
  };
  Plotly.react(node, traces, layout, PLOTLY_CONFIG);
}

function drawConvergence({ convergence: run, colours }, printing) {
  if (!run) return;
  const traces = [{
    x: run.seconds, y: run.values, mode: "lines+markers", marker: { size: 4 },
    line: { shape: "hv", color: colours.accent }, hovertemplate: "%{y:,} after %{x:.3~f} s<extra></extra>",
  }];
  if (run.bound !== null) {
    traces.push({
      x: [0, run.seconds.at(-1)], y: [run.bound, run.bound], mode: "lines+text", text: ["", "Lower bound"],
      textposition: "top left", hoverinfo: "skip", line: { dash: "dash", width: 1, color: colours.setup },
    });
  }
  drawSmallChart(byId("convergence"), traces, ["Seconds", run.objective], colours, printing);
}

function frontPointText({ names, values }, point) {
  return names.map((name, i) => `${name} ${figure(values[point][i])}`).join(", ");
}

function drawFront({ front, colours }, chosen, onPick, printing) {
  if (!front) return;
  const node = byId("front"), axes = [byId("front-x").value, byId("front-y").value];
  const [x, y] = axes.map((axis) => front.values.map((point) => point[axis]));
  const ifChosen = (yes, no) => x.map((_, point) => (point === chosen ? yes : no));
  const points = {
    x, y, mode: "markers", hoverinfo: "text", hovertext: x.map((_, point) => plotlyText(frontPointText(front, point))),
    marker: { size: ifChosen(16, 10), symbol: ifChosen("diamond", "circle"), color: ifChosen(colours.blocked, colours.accent), opacity: 1 },
  };
  drawSmallChart(node, [points], axes.map((axis) => front.names[axis]), colours, printing);
  node.removeAllListeners("plotly_click");
  node.on("plotly_click", (event) => onPick(event.points[0].pointIndex));
}
