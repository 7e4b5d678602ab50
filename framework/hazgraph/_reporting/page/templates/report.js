"use strict";
const graph = document.getElementById("graph");
const choice = document.getElementById("choice");
const panel = document.getElementById("chosen");
const boxes = [...graph.querySelectorAll(".node")];
const lines = [...graph.querySelectorAll(".line")];
const numbers = (text) => (text ? text.split(" ") : []);

// Only the chosen finding has its route and its chain drawn.
function show(option) {
  option.selected = true;
  const { boxes: litBoxes, lines: litLines, chain } = option.dataset;
  graph.classList.toggle("choosing", option.index > 0);
  boxes.forEach((box) => box.classList.toggle("lit", numbers(litBoxes).includes(box.dataset.box)));
  lines.forEach((line, index) => line.classList.toggle("lit", numbers(litLines).includes(String(index))));
  document.getElementById("chain").textContent = option.index ? `${option.text}. ${chain}` : "";
  panel.querySelectorAll("li button").forEach((each) => each.setAttribute("aria-pressed", each.option === option));
}

function choose(box) {
  const options = box ? [...choice.options].filter((each) => numbers(each.dataset.owners).includes(box.dataset.box)) : [];
  boxes.forEach((each) => each.classList.toggle("chosen", each === box));
  panel.hidden = !box;
  if (box) {
    const title = box.querySelector("title").textContent;
    panel.querySelector("h4").textContent = options.length ? title : `${title}: no verdict`;
    panel.querySelector("ul").replaceChildren(...options.map(item));
  }
  show(options[0] ?? choice.options[0]);
}

function item(option) {
  const button = Object.assign(document.createElement("button"), { type: "button", textContent: option.text, option });
  button.addEventListener("click", () => show(option));
  const entry = document.createElement("li");
  entry.append(button);
  return entry;
}

function close() {
  const box = graph.querySelector(".chosen");
  if (panel.contains(document.activeElement)) box?.focus();
  choose(null);
}

for (const box of boxes) {
  const toggle = () => choose(box.classList.contains("chosen") ? null : box);
  box.addEventListener("click", toggle);
  box.addEventListener("keydown", (event) => {
    if (event.key === "Enter" || event.key === " ") {
      event.preventDefault();
      toggle();
      panel.querySelector("li button")?.focus({ preventScroll: true });
    }
  });
}
choice.addEventListener("change", () => show(choice.selectedOptions[0]));
panel.querySelector("button").addEventListener("click", close);
document.addEventListener("keydown", (event) => event.key === "Escape" && close());

// A link to a finding opens its working, and printing opens them all.
function openLinked() {
  const target = document.getElementById(location.hash.slice(1));
  if (target instanceof HTMLDetailsElement) target.open = true;
}
addEventListener("hashchange", openLinked);
addEventListener("beforeprint", () => document.querySelectorAll("details").forEach((each) => (each.open = true)));
openLinked();
