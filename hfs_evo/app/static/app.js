// Talks to the server, which holds the shop and the plan, and shows what it has.
"use strict";

const POLL_MILLISECONDS = 200;
let shownRevision = null;
let chosenFile = null;

async function ask(path, body) {
  const asJson = { body: JSON.stringify(body), headers: { "Content-Type": "application/json" } };
  const options = body ? { method: "POST", ...(body instanceof FormData ? { body } : asJson) } : {};
  const response = await fetch(`/api/${path}`, options).catch(() => {
    throw new Error("The server does not answer. Start it again with: hfs-evo serve");
  });
  const answer = await response.json();
  if (!response.ok) throw new Error(answer.error);
  return answer;
}

function showError(message) {
  byId("error").textContent = message;
  byId("error").hidden = !message;
}

/** Send a request, and follow the server until it is at rest. */
async function act(path, body) {
  showError("");
  byId("controls").disabled = true;
  try {
    let status = await ask(path, body);
    for (; ; status = await ask("status")) {
      if (status.revision !== shownRevision) showContents(await ask("contents"));
      shownRevision = status.revision;
      if (!status.run) break;
      showProgress(status.run);
      await new Promise((resume) => setTimeout(resume, POLL_MILLISECONDS));
    }
    showError(status.failure);
  } catch (error) {
    showError(error.message);
  }
  byId("running").hidden = true;
  byId("controls").disabled = false;
}

function showProgress({ limit, seconds, value }) {
  byId("running").hidden = false;
  if (seconds === null) {
    byId("progress").removeAttribute("value");
    byId("running-text").textContent = "Preparing. The very first run takes longer.";
  } else {
    Object.assign(byId("progress"), { max: limit, value: seconds });
    byId("running-text").textContent = `Best so far: ${figure(value)}, after ${seconds.toFixed(1)} s`;
  }
}

function showContents({ shop, report }) {
  byId("welcome").hidden = Boolean(shop);
  byId("settings").hidden = byId("understood").hidden = !shop;
  byId("after-plan").hidden = byId("report").hidden = !report;
  byId("understood").open = !report;
  if (shop) showShop(shop);
  byId("now").value = report?.now ?? 0;
  if (report) showReport(report);
}

function showShop(shop) {
  byId("shop-name").textContent = shop.name;
  byId("shop-summary").textContent = shop.summary;
  fill(byId("shop-notes"), shop.notes.map((note) => element("li", {}, note)));
  const [head, ...rows] = shop.table;
  fillTable(byId("shop-table"), head, rows);
  byId("shop-more").textContent = rows.length < shop.jobs.length ? `The first ${rows.length} jobs.` : "";
  stageFields(byId("stage-machines"), shop.stages, ({ machines }) => ({ min: 1, required: true, value: machines }));
  byId("transfer").value = shop.transfer;
  const objective = byId("objective").value;
  fillSelect(byId("objective"), shop.objectives, shop.objectives.some(([name]) => name === objective) ? objective : undefined);
  resetReplanForm(shop);
}

function settings() {
  return {
    machines: numbersIn(byId("stage-machines")),
    transfer: byId("transfer").value,
    objective: byId("objective").value,
    seconds: numberIn(byId("seconds")),
  };
}

function upload() {
  const form = new FormData(byId("load-form"));
  form.set("file", chosenFile);
  // A browser reports a refusal in mid-upload only as a broken connection.
  const bytes = [...form.values()].reduce((sum, value) => sum + (value.size ?? 0), 0);
  const most = Number(byId("load-form").dataset.mostBytes);
  if (bytes > most) showError(`The upload is over ${most / 2 ** 20} MB. Use the command line for this file.`);
  else act("upload", form);
}

byId("load-form").onchange = ({ target }) => {
  if (target.id === "example") {
    chosenFile = null;
    act("example", { name: target.value });
  } else if (target.id === "file") {
    chosenFile = target.files[0];
  }
  if (chosenFile) upload();
  // So that choosing the same one again, once it is corrected, counts as a change.
  byId("file").value = byId("example").value = "";
};
byId("load-form").onsubmit = (event) => event.preventDefault();

byId("settings").onsubmit = (event) => {
  event.preventDefault();
  act("calculate", settings());
};

byId("replan-form").onsubmit = (event) => {
  event.preventDefault();
  if (byId("new-name").value) addJob(); // typed in, but not yet added
  act("replan", { ...settings(), ...changes, now: numberIn(byId("now")) });
};

byId("stop").onclick = () => ask("stop", {}).catch((error) => showError(error.message));

act("status");
