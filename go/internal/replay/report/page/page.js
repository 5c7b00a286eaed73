"use strict";
const byId = id => document.getElementById(id);
const failure = JSON.parse(byId("data").textContent);
const steps = failure.steps;
const last = steps.length - 1;
let current = last;

// Text from the spec or the code only ever becomes textContent.
function add(parent, tag, attributes = {}, text = "") {
  const element = document.createElementNS(parent.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return parent.appendChild(element);
}

const classes = flags => Object.keys(flags).filter(name => flags[name]).join(" ");
const title = step => `${step.number}. ${step.label}`;

const WIDTH = 900, SHOWN = 5, SPACING = WIDTH / SHOWN, RADIUS = 20, PATH_Y = 50, NEIGHBOUR_Y = 150;

// The action's name stands at nameY, and its parameters at parametersY.
function drawLabel(group, x, nameY, parametersY, label, room) {
  const cut = text => text.length > room ? text.slice(0, room - 1) + "…" : text;
  const open = label.includes("(") ? label.indexOf("(") : label.length;
  add(group, "title", {}, label);
  add(group, "text", {x, y: nameY}, cut(label.slice(0, open)));
  add(group, "text", {x, y: parametersY}, cut(label.slice(open)));
}

function drawState(group, x, y, state) {
  add(group, "circle", {cx: x, cy: y, r: RADIUS});
  add(group, "text", {x, y: y + 4}, String(state));
}

function drawArrow(group, fromX, fromY, toX, toY) {
  const angle = Math.atan2(toY - fromY, toX - fromX);
  const at = (x, y, distance, turn = 0) => [x + distance * Math.cos(angle + turn), y + distance * Math.sin(angle + turn)];
  const tip = at(toX, toY, -RADIUS - 2);
  add(group, "path", {d: `M${at(fromX, fromY, RADIUS)} L${tip} M${at(...tip, -8, .4)} L${tip} L${at(...tip, -8, -.4)}`});
}

function drawNeighbours(picture, step, fromX) {
  const spacing = WIDTH / 6, span = (step.neighbours.length - 1) * spacing;
  const left = Math.max(spacing / 2, Math.min(fromX - span / 2, WIDTH - spacing / 2 - span));
  step.neighbours.forEach((neighbour, i) => {
    const group = add(picture, "g", {class: "other neighbour"}), x = left + i * spacing;
    drawArrow(group, fromX, PATH_Y, x, NEIGHBOUR_Y);
    drawState(group, x, NEIGHBOUR_Y, neighbour.state);
    drawLabel(group, x, NEIGHBOUR_Y + RADIUS + 14, NEIGHBOUR_Y + RADIUS + 28, neighbour.label, 21);
  });
  const more = step.others - step.neighbours.length;
  if (more > 0) add(add(picture, "g", {class: "other"}), "text", {x: WIDTH / 2, y: 214}, `and ${more} more`);
}

function drawPicture() {
  const picture = byId("picture");
  picture.replaceChildren();
  picture.setAttribute("viewBox", `0 0 ${WIDTH} ${steps.some(step => step.others > 0) ? 220 : 85}`);
  const first = Math.max(0, Math.min(current - 2, steps.length - SHOWN));
  for (let i = first; i <= Math.min(last, first + SHOWN - 1); i++) {
    const step = steps[i], x = (i - first + .75) * SPACING;
    if (i === current) drawNeighbours(picture, step, x);
    const group = add(picture, "g", {class: classes({state: true, current: i === current, failed: i === last, reset: step.number === 0})});
    drawArrow(group, x - SPACING, PATH_Y, x, PATH_Y);
    drawLabel(group, Math.max(x - SPACING / 2, 65), PATH_Y - RADIUS - 18, PATH_Y - RADIUS - 4, step.label, i === first ? 19 : 25);
    drawState(group, x, PATH_Y, step.state);
    group.addEventListener("click", () => show(i));
  }
}

function show(index) {
  current = Math.max(0, Math.min(index, last));
  byId("current").textContent = title(steps[current]);
  byId("previous").disabled = current === 0;
  byId("next").disabled = current === last;
  buttons.forEach((button, i) => button.setAttribute("aria-current", i === current));
  const list = document.querySelector("nav");
  list.scrollTop = buttons[current].offsetTop - list.clientHeight / 2;
  byId("rows").replaceChildren();
  for (const row of steps[current].rows) {
    const line = add(byId("rows"), "tr", {class: classes({changed: row.changed, differs: row.differs, unread: row.unread})});
    for (const text of [row.place, row.expected, row.actual]) add(line, "td", {}, text);
  }
  drawPicture();
}

document.title = `${failure.module}: ${failure.headline}`;
byId("headline").textContent = document.title;
for (const id of ["details", "explanation", "command"]) byId(id).textContent = failure[id];
byId("skipped").hidden = failure.skipped === 0;
byId("skipped").textContent = `The ${failure.skipped} earlier states are not shown.`;
const buttons = steps.map((step, i) => {
  const button = add(add(byId("steps"), "li"), "button", {class: classes({failed: i === last})}, title(step));
  button.addEventListener("click", () => show(i));
  return button;
});
byId("previous").addEventListener("click", () => show(current - 1));
byId("next").addEventListener("click", () => show(current + 1));
document.addEventListener("keydown", event => {
  const move = {ArrowLeft: -1, ArrowRight: 1}[event.key];
  if (move && !event.altKey && !event.metaKey) show(current + move);
});
show(last);
