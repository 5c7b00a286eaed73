"use strict";
const byId = id => document.getElementById(id);
const failure = JSON.parse(byId("data").textContent);
const steps = failure.steps;
const last = steps.length - 1;
let current = failure.failed;

// Text from the spec or the code only ever becomes textContent.
function add(parent, tag, attributes = {}, text = "") {
  const element = document.createElementNS(parent.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return parent.appendChild(element);
}

const classes = flags => Object.keys(flags).filter(name => flags[name]).join(" ");
const isWithin = (step, i) => i > 0 && step.number > 0 && step.number === steps[i - 1].number;
// The positions of the steps that lie within no call.
const calls = steps.flatMap((step, i) => isWithin(step, i) ? [] : [i]);

function title(i, label) {
  const step = steps[i];
  if (failure.log) return label;
  if (!isWithin(step, i)) return `${step.number}. ${label}`;
  return step.role === "own" ? "its own step" : `internal: ${label}`;
}

const WIDTH = 720, SHOWN = 4, SPACING = WIDTH / SHOWN, RADIUS = 20, PATH_Y = 50, NEIGHBOUR_Y = 150;

// The action's name stands at nameY, and its parameters at parametersY.
function drawLabel(group, x, nameY, parametersY, {label, whole, gist}, room) {
  const cut = text => text.length > room ? text.slice(0, room - 1) + "…" : text;
  const open = gist.includes("(") ? gist.indexOf("(") : gist.length;
  add(group, "title", {}, whole ?? label);
  add(group, "text", {x, y: nameY}, cut(gist.slice(0, open)));
  add(group, "text", {x, y: parametersY}, cut(gist.slice(open)));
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
    drawLabel(group, x, NEIGHBOUR_Y + RADIUS + 14, NEIGHBOUR_Y + RADIUS + 28, neighbour, 17);
  });
  const more = step.others - step.neighbours.length;
  if (more > 0) add(add(picture, "g", {class: "other"}), "text", {x: WIDTH / 2, y: 214}, `and ${more} more`);
}

function drawPicture() {
  const picture = byId("picture");
  picture.replaceChildren();
  picture.setAttribute("viewBox", `0 0 ${WIDTH} 220`);
  const at = calls.findLastIndex(i => i <= current), first = Math.max(0, Math.min(at - 2, calls.length - SHOWN));
  calls.slice(first, first + SHOWN).forEach((i, column) => {
    const step = steps[i], x = (column + .75) * SPACING, isCurrent = i === calls[at];
    if (isCurrent) drawNeighbours(picture, step, x);
    const group = add(picture, "g", {class: classes({state: true, current: isCurrent, failed: i === failure.failed, reset: step.number === 0})});
    drawArrow(group, x - SPACING, PATH_Y, x, PATH_Y);
    drawLabel(group, Math.max(x - SPACING / 2, 65), PATH_Y - RADIUS - 18, PATH_Y - RADIUS - 4, step, column === 0 ? 19 : 25);
    drawState(group, x, PATH_Y, step.state);
    group.addEventListener("click", () => show(i));
  });
}

const LANE = failure.lanes.length > 6 ? 30 : failure.lanes.some(name => /\S{7}/.test(name)) ? 60 : 48;

// The lanes lie over the list's left margin. They are drawn again when that is laid out anew, since labels wrap.
function drawLanes() {
  const picture = byId("lanes"), height = byId("steps").offsetHeight;
  const point = i => [(steps[i].lane + .5) * LANE, buttons[i].offsetTop + 12];
  picture.replaceChildren();
  picture.setAttribute("width", failure.lanes.length * LANE);
  picture.setAttribute("height", height);
  failure.lanes.forEach((_, lane) => add(picture, "path", {class: "lane", d: `M${(lane + .5) * LANE},0 v${height}`}));
  for (const arrow of failure.arrows) {
    const [fromX, fromY] = point(arrow.from), [toX, toY] = point(arrow.to);
    // An arrow bends where it would hide in its own lane, or seem to stop at a step in a lane that it crosses.
    const bend = [(fromX + toX) / 2 + (fromX === toX ? LANE * .7 : 0), (fromY + toY) / 2 + (Math.abs(toX - fromX) > LANE ? 20 : 0)];
    const angle = Math.atan2(toY - bend[1], toX - bend[0]);
    const back = ([x, y], distance, turn = 0) => [x - distance * Math.cos(angle + turn), y - distance * Math.sin(angle + turn)];
    const tip = back([toX, toY], 6), isNear = [arrow.from, arrow.to].some(i => i === current || callOf(i) === current);
    const d = `M${fromX},${fromY} Q${bend} ${tip} M${back(tip, 8, .4)} L${tip} L${back(tip, 8, -.4)}`;
    add(add(picture, "path", {class: classes({message: true, near: isNear}), d}), "title", {}, arrow.message);
  }
  steps.forEach((step, i) => {
    if (step.lane < 0) return;
    const [cx, cy] = point(i), kind = classes({dot: true, [step.role]: true, failed: i === failure.failed});
    add(picture, "circle", {class: kind, cx, cy, r: isWithin(step, i) ? 3 : 4.5});
  });
}

const callOf = index => calls.findLast(i => i <= index);

// A cell has a line for each element of a long set. Beside another value, the parts that the other lacks stand out.
function addCell(line, text, other) {
  const cell = add(line, "td"), separator = /(, |[[\]{}()\n]|<<|>>)/, shared = new Set(other?.split(separator));
  for (const entry of text.split("\n")) {
    const block = add(cell, "div", {class: classes({added: entry.startsWith("+ "), removed: entry.startsWith("− ")})});
    if (other === undefined) block.textContent = entry;
    else for (const part of entry.split(separator)) add(block, shared.has(part) ? "span" : "strong", {}, part);
  }
}

function showRows(rows) {
  const groups = {differing: [], cited: [], changed: [], unchanged: [], omitted: []};
  for (const row of rows) groups[row.actual ? "differing" : ["cited", "omitted", "changed"].find(name => row[name]) ?? "unchanged"].push(row);
  // A step that changes only what is not compared would otherwise seem to do nothing.
  const changedNames = [...new Set(groups.omitted.filter(row => row.changed).map(row => row.place.split(/[.[]/)[0]))];
  groups.omitted.sort((a, b) => Boolean(b.changed) - Boolean(a.changed));
  const summaries = {
    cited: "Named in the report",
    changed: "Changed by this step",
    unchanged: steps[current].number === 0 ? "The initial state" : "Unchanged",
    omitted: "Not compared" + (changedNames.length > 0 ? `; this step changes ${changedNames.join(", ")}` : ""),
  };
  for (const [name, group] of Object.entries(groups)) {
    const section = byId(name), body = section.querySelector("tbody");
    section.hidden = group.length === 0;
    if (summaries[name]) section.querySelector("summary").textContent = `${summaries[name]} (${group.length})`;
    body.replaceChildren();
    for (const row of group) {
      const line = add(body, "tr", {class: classes({changed: row.changed, differs: row.actual})});
      add(line, "td", {}, row.place);
      addCell(line, row.expected, row.actual);
      if (row.actual) addCell(line, row.actual, row.expected);
    }
  }
}

function show(index) {
  current = Math.max(0, Math.min(index, last));
  const step = steps[current], list = document.querySelector("nav");
  byId("current").textContent = isWithin(step, current)
    ? `Within step ${step.number}, ${step.role === "own" ? "its own" : "an internal"} step: ${step.whole ?? step.label}`
    : title(current, step.whole ?? step.label);
  byId("note").textContent = step.note;
  byId("previous").disabled = current === 0;
  byId("next").disabled = current === last;
  buttons.forEach((button, i) => button.setAttribute("aria-current", i === current));
  const top = buttons[current].getBoundingClientRect().top - list.getBoundingClientRect().top;
  if (top < 60 || top > list.clientHeight - 60) list.scrollTop += top - list.clientHeight / 2;
  showRows(step.rows);
  drawLanes();
  if (hasGraph) drawPicture();
}

const hasGraph = steps.some(step => step.others > 0);
if (!hasGraph) byId("picture").remove();
document.title = `${failure.module}: ${failure.headline}`;
byId("headline").textContent = document.title;
for (const id of ["details", "explanation", "command"]) byId(id).textContent = failure[id];
byId("skipped").hidden = failure.skipped === 0;
byId("skipped").textContent = `The ${failure.skipped} earlier states are not shown.`;
document.body.style.setProperty("--lane", `${LANE}px`);
document.body.style.setProperty("--lanes", `${failure.lanes.length * LANE}px`);
document.body.classList.toggle("wide", failure.lanes.length > 0 || steps.some(step => step.label.length > 40));
byId("nodes").classList.toggle("many", LANE < 48);
for (const name of failure.lanes) add(byId("nodes"), "span", {title: name}, name);
// A small state needs no folding.
byId("unchanged").open = steps[current].rows.filter(row => !row.omitted).length <= 12;
const buttons = steps.map((step, i) => {
  const kind = classes({[step.role]: true, within: isWithin(step, i) || step.role === "internal", failed: i === failure.failed});
  const button = add(add(byId("steps"), "li"), "button", {class: kind, title: step.whole ?? ""}, title(i, step.label));
  button.addEventListener("click", () => show(i));
  return button;
});
byId("previous").addEventListener("click", () => show(current - 1));
byId("next").addEventListener("click", () => show(current + 1));
document.addEventListener("keydown", event => {
  const move = {ArrowLeft: -1, ArrowRight: 1}[event.key];
  if (move && !event.altKey && !event.metaKey) show(current + move);
});
addEventListener("resize", drawLanes);
show(current);
