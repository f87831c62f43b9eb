// The jobs to add and to cancel at the next replan.
"use strict";

const changes = { add: [], cancel: [] };

/** A number field for each stage. */
function stageFields(node, stages, properties) {
  fill(node, stages.map((stage) =>
    element("label", { title: stage.name },
      element("span", {}, stage.name),
      element("input", { type: "number", ...properties(stage) }),
    ),
  ));
}

const numberIn = (input) => (input.value === "" ? null : input.valueAsNumber);
const numbersIn = (node) => [...node.querySelectorAll("input")].map(numberIn);

function resetReplanForm(shop) {
  fillSelect(byId("cancel"), [["", "Choose a job"], ...shop.jobs]);
  fillSelect(byId("new-like"), shop.jobs);
  byId("new-like-row").hidden = !shop.setups;
  stageFields(byId("new-times"), shop.stages, () => ({ min: 0, step: "any", placeholder: "skip" }));
  changes.add = [];
  changes.cancel = [];
  showPending();
}

function showPending() {
  function entry(list, item, text) {
    function undo() {
      list.splice(list.indexOf(item), 1);
      showPending();
    }
    return element("li", {}, text, element("button", { type: "button", className: "job", onclick: undo }, "Undo"));
  }
  fill(byId("pending"), [
    ...changes.add.map((job) => entry(changes.add, job, `Add ${job.name}`)),
    ...changes.cancel.map((name) => entry(changes.cancel, name, `Cancel ${name}`)),
  ]);
}

byId("cancel").onchange = ({ target }) => {
  if (target.value && !changes.cancel.includes(target.value)) changes.cancel.push(target.value);
  target.value = "";
  showPending();
};

function addJob() {
  changes.add.push({
    name: byId("new-name").value,
    times: numbersIn(byId("new-times")),
    quantity: numberIn(byId("new-quantity")),
    due: numberIn(byId("new-due")),
    like: byId("new-like").value,
  });
  byId("add-form").reset();
  byId("adding").open = false;
  showPending();
}

byId("add-form").onsubmit = (event) => {
  event.preventDefault();
  addJob();
};
