"use strict";
const graph = document.getElementById("graph");
const panel = document.getElementById("chosen");
const nodes = [...graph.querySelectorAll(".node")];
const edges = [...graph.querySelectorAll(".edge")];
const numbers = (text) => (text ? text.split(" ").map(Number) : []);

function highlight(rows, chosen) {
  const litNodes = new Set([chosen, ...rows.flatMap((row) => numbers(row.dataset.nodes))]);
  const litEdges = new Set(rows.flatMap((row) => numbers(row.dataset.edges)));
  nodes.forEach((node, index) => node.classList.toggle("lit", litNodes.has(index)));
  edges.forEach((edge, index) => edge.classList.toggle("lit", litEdges.has(index)));
}

function choose(chosen) {
  const all = [...document.querySelectorAll("#all tbody tr")];
  const rows = all.filter((row) => numbers(row.dataset.owners).includes(chosen)).map((row) => row.cloneNode(true));
  nodes.forEach((node, index) => node.classList.toggle("chosen", index === chosen));
  graph.classList.toggle("choosing", chosen !== null);
  panel.hidden = chosen === null;
  // A busy node would light up the whole graph, so the findings that do not pass go first.
  const urgent = rows.filter((row) => row.querySelector(".fail, .review"));
  const restore = () => highlight(urgent.length ? urgent : rows, chosen);
  restore();
  if (chosen === null) return;
  const title = nodes[chosen].querySelector("title").textContent;
  panel.querySelector("h3").textContent = rows.length ? title : `${title}: no findings`;
  panel.querySelector("tbody").replaceChildren(...rows);
  for (const row of rows) {
    row.addEventListener("mouseenter", () => highlight([row], chosen));
    row.addEventListener("mouseleave", restore);
  }
}

nodes.forEach((node, index) => {
  const toggle = () => choose(node.classList.contains("chosen") ? null : index);
  node.addEventListener("click", toggle);
  node.addEventListener("keydown", (event) => {
    if (event.key === "Enter" || event.key === " ") {
      event.preventDefault();
      toggle();
    }
  });
});
panel.querySelector("button").addEventListener("click", () => choose(null));
document.addEventListener("keydown", (event) => event.key === "Escape" && choose(null));

// A link to a finding opens its working, and printing opens them all.
function openLinked() {
  const target = document.getElementById(location.hash.slice(1));
  if (target instanceof HTMLDetailsElement) target.open = true;
}
addEventListener("hashchange", openLinked);
addEventListener("beforeprint", () => document.querySelectorAll("details").forEach((each) => (each.open = true)));
openLinked();
