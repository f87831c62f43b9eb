// Building the page. Users' text enters it only as text nodes, or through `plotlyText`.
"use strict";

const byId = (id) => document.getElementById(id);

function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

/** Replace a node's children. There may be more of them than a call takes arguments. */
function fill(node, children) {
  node.replaceChildren();
  for (const child of children) node.append(child);
  return node;
}

function fillTable(table, head, rows) {
  const cell = (tag) => (value) => element(tag, {}, value instanceof Node ? value : figure(value));
  const line = (tag) => (cells) => element("tr", {}, ...cells.map(cell(tag)));
  table.replaceChildren(element("thead", {}, line("th")(head)), fill(element("tbody"), rows.map(line("td"))));
}

/** Offer `[value, text]` pairs. */
function fillSelect(select, choices, chosen) {
  fill(select, choices.map(([value, text]) => element("option", { value }, text)));
  if (chosen !== undefined) select.value = chosen;
}

const NUMBERS = new Intl.NumberFormat("en", { maximumFractionDigits: 6 });

function figure(value) {
  return typeof value === "number" ? NUMBERS.format(value) : (value ?? "–");
}

/** Plotly reads tags and entities in every label. */
function plotlyText(text) {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}

const PLOTLY_CONFIG = { displayModeBar: false, showTips: false, typesetMath: false };
const PLOTLY_FONT = { family: 'system-ui, "Segoe UI", "Liberation Sans", sans-serif', size: 12, color: "#1c2430" };
const PAPER = { width: 960, height: 540 }; // what A4 and Letter leave beneath the heading, in pixels
