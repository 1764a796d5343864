"use strict";
/**
 * @typedef {{name: string, help: string, low: number, high: number, whole: boolean, value: number}} Slider
 * @typedef {{model: string, description: string, backend: string, record: string, step: number,
 *            rate: number, limit: number, paused: boolean, over: boolean, window: number[], planes: number,
 *            sliders: Slider[], figures: string[], samples: (number|null)[][]}} State
 * @typedef {{x: number, y: number, unit: number, whole: number}} Camera
 * @typedef {Record<string, string|number>} Query
 */

const token = new URLSearchParams(location.search).get("token") ?? "";
/** @param {string} id */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));
/** @param {string} id */
const button = (id) => /** @type {HTMLButtonElement} */ (byId(id));
const world = /** @type {HTMLCanvasElement} */ (byId("world"));
const limit = /** @type {HTMLSelectElement} */ (byId("limit"));
const slice = /** @type {HTMLInputElement} */ (byId("slice"));
/** @param {number} ms */
const sleep = (ms) => new Promise((wake) => setTimeout(wake, ms));
const digits = new Intl.NumberFormat("en", {maximumSignificantDigits: 4});
/** @param {number|null} x */
const format = (x) => x === null ? "none" : Number.isInteger(x) ? x.toLocaleString("en") : digits.format(x);

/** @type {State} Unset until the first answer, as is the camera. */
let state;
/** @type {Camera} The point of the world in the middle, and the world's units in a pixel. */
let camera;
/** @type {{image: ImageBitmap, camera: Camera}|null} The last frame, and the camera that it was drawn for. */
let frame = null;
let stale = true;
const silence = "The run has ended, or cannot be reached. Still trying.";

/** @param {string} method @param {string} path @param {Query} query */
async function ask(method, path, query = {}) {
  const response = await fetch(`${path}?${new URLSearchParams({...query, token})}`, {method});
  if (!response.ok) throw new Error(await response.text());
  return response;
}

/** @param {string} path @param {Query} [query] */
async function command(path, query) {
  try {
    show(await (await ask("POST", path, query)).json());
    byId("message").textContent = "";
    stale = true;
  } catch (error) {
    byId("message").textContent = /** @type {Error} */ (error).message;
  }
}

/** @template {keyof HTMLElementTagNameMap} Tag @param {Tag} tag @param {Element} parent @param {Query} properties */
function element(tag, parent, properties = {}) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

/** @param {Element} parent @param {string} name */
function labelledValue(parent, name) {
  const row = element("div", parent, {className: "row"});
  element("span", row, {textContent: name.replace(/[_-]/g, " ")});
  return element("b", row);
}

const sliders = new Map();
/** @param {Slider} slider */
function showSlider({name, help, low, high, whole, value}) {
  if (!sliders.has(name)) {
    const label = element("label", byId("sliders"), {title: help});
    const text = labelledValue(label, name);
    const input = element("input", label, {type: "range", name, min: low, max: high, step: whole ? 1 : "any"});
    const rounded = () => Math.min(high, Math.max(low, Number(Number(input.value).toPrecision(whole ? 15 : 3))));
    const slider = {text, input, held: false};
    input.oninput = () => { slider.held = true; text.textContent = format(rounded()); };
    input.onchange = async () => { await command("set", {name, value: rounded()}); slider.held = false; };
    sliders.set(name, slider);
  }
  const {text, input, held} = sliders.get(name);
  if (held) return;
  text.textContent = format(value);
  input.value = value;
}

const charts = new Map();
/** @param {string} name @param {number} column */
function showChart(name, column) {
  if (!charts.has(name)) {
    const text = labelledValue(byId("charts"), name);
    /** @param {string} tag @param {Element} parent */
    const add = (tag, parent) => parent.appendChild(document.createElementNS("http://www.w3.org/2000/svg", tag));
    const plot = element("div", byId("charts"), {className: "plot"});
    const ticks = ["high", "low", "first", "last"].map((end) => element("small", plot, {className: end}));
    const svg = add("svg", plot);
    svg.setAttribute("viewBox", "0 0 1 1");
    svg.setAttribute("preserveAspectRatio", "none");
    charts.set(name, {text, plot, ticks, range: add("title", svg), line: add("polyline", svg)});
  }
  const {text, plot, ticks, range, line} = charts.get(name);
  const points = state.samples.filter((row) => row[column] !== null).map((row) => [Number(row[0]), Number(row[column])]);
  const values = points.map(([, y]) => y);
  const [low, high] = [Math.min(...values), Math.max(...values)];
  text.textContent = format(state.samples[state.samples.length - 1][column]);
  plot.style.display = high > low ? "" : "none";
  if (!(high > low)) return;
  const [first, last] = [points[0][0], points[points.length - 1][0]];
  [format(high), format(low), `step ${format(first)}`, format(last)].forEach((tick, i) => { ticks[i].textContent = tick; });
  range.textContent = `from ${format(low)} to ${format(high)} in steps ${first} to ${last}`;
  line.setAttribute("points", points.map(([x, y]) => `${(x - first) / (last - first)},${(high - y) / (high - low)}`).join(" "));
}

function showSlice() {
  byId("plane").textContent = slice.value;
  stale = true;
}

/** @param {State} next */
function show(next) {
  stale ||= !state || next.step !== state.step;
  state = next;
  document.title = `${state.model} · Throng`;
  byId("model").textContent = state.model;
  byId("description").textContent = state.description;
  byId("count").textContent = format(state.step) + (state.over ? ", the last" : "");
  byId("rate").textContent = `${format(Number(state.rate.toPrecision(3)))} on ${state.backend}`;
  byId("run").textContent = state.paused ? "Run" : "Pause";
  button("run").disabled = button("step").disabled = state.over;
  if (document.activeElement !== limit) limit.value = String(state.limit);
  byId("record").textContent = state.record && `Replay with --config ${state.record}`;
  if (state.planes > 0 && byId("slicing").hidden) {
    byId("slicing").hidden = false;
    slice.max = String(state.planes - 1);
    slice.value = String(Math.floor(state.planes / 2));
    showSlice();
  }
  state.sliders.forEach(showSlider);
  if (state.samples.length > 0) state.figures.forEach((name, i) => showChart(name, i + 1));
  if (!camera) fit();
}

// The last frame follows the camera at once, and a sharp one replaces it soon.
function paint() {
  /** @param {number} length */
  const size = (length) => Math.max(1, Math.min(4096, length));
  [world.width, world.height] = [size(world.clientWidth), size(world.clientHeight)];
  if (frame === null) return;
  const zoom = frame.camera.unit / camera.unit;
  const [width, height] = [frame.image.width * zoom, frame.image.height * zoom];
  const context = /** @type {CanvasRenderingContext2D} */ (world.getContext("2d"));
  context.imageSmoothingEnabled = false;
  context.drawImage(frame.image, (world.width - width) / 2 + (frame.camera.x - camera.x) / camera.unit,
                    (world.height - height) / 2 + (frame.camera.y - camera.y) / camera.unit, width, height);
}

/** @param {Camera} next */
function look(next) {
  camera = next;
  stale = true;
  paint();
}

function fit() {
  const [left, top, right, bottom] = state.window;
  const unit = Math.max((right - left) / world.clientWidth, (bottom - top) / world.clientHeight) || 1;
  look({x: (left + right) / 2, y: (top + bottom) / 2, unit, whole: unit});
}

/** @param {number} dx @param {number} dy */
function pan(dx, dy) {
  look({...camera, x: camera.x + dx * camera.unit, y: camera.y + dy * camera.unit});
}

// Keeps the point that is (dx, dy) pixels from the middle where it is.
/** @param {number} factor */
function zoom(factor, dx = 0, dy = 0) {
  const unit = Math.min(camera.whole * 1e3, Math.max(camera.whole / 1e6, camera.unit / factor));
  look({...camera, x: camera.x + dx * (camera.unit - unit), y: camera.y + dy * (camera.unit - unit), unit});
}

// Shows the agent that is (dx, dy) pixels from the middle.
/** @param {number} dx @param {number} dy */
async function inspect(dx, dy) {
  const panel = byId("agent");
  try {
    const query = {x: camera.x + dx * camera.unit, y: camera.y + dy * camera.unit, reach: 16 * camera.unit};
    /** @type {{step: number, fields: [string, string][]}} */
    const {step, fields} = await (await ask("GET", "agent", query)).json();
    panel.textContent = fields.length > 0 ? `The agent at step ${format(step)}` : "No agent is there.";
    for (const [name, value] of fields) labelledValue(panel, name).textContent = value;
  } catch (error) {
    panel.textContent = /** @type {Error} */ (error).message;
  }
}

let pressed = {x: 0, y: 0};
world.addEventListener("pointerdown", (event) => {
  world.setPointerCapture(event.pointerId);
  pressed = {x: event.offsetX, y: event.offsetY};
});
world.addEventListener("click", (event) => {
  const dragged = Math.hypot(event.offsetX - pressed.x, event.offsetY - pressed.y) > 4;
  if (camera && !dragged) inspect(event.offsetX - world.width / 2, event.offsetY - world.height / 2);
});
world.addEventListener("pointermove", (event) => event.buttons && pan(-event.movementX, -event.movementY));
world.ondblclick = byId("fit").onclick = fit;
world.addEventListener("wheel", (event) => {
  event.preventDefault();
  zoom(Math.exp(-event.deltaY / (event.deltaMode ? 12 : 400)), event.offsetX - world.width / 2, event.offsetY - world.height / 2);
}, {passive: false});
/** @type {Record<string, () => void>} */
const keys = {
  ArrowLeft: () => pan(-60, 0), ArrowRight: () => pan(60, 0), ArrowUp: () => pan(0, -60), ArrowDown: () => pan(0, 60),
  "+": () => zoom(1.4), "-": () => zoom(1 / 1.4), Enter: () => inspect(0, 0),
};
world.addEventListener("keydown", (event) => keys[event.key]?.());
onresize = () => camera && look(camera);
byId("run").onclick = () => command(state.paused ? "run" : "pause");
for (const name of ["step", "reset", "stop"]) byId(name).onclick = () => command(name);
slice.oninput = showSlice;
limit.onchange = () => command("limit", {value: limit.value});

async function fetchFrame() {
  if (!stale || !camera) return;
  stale = false;
  const drawn = camera;
  const [width, height] = [world.width, world.height];
  const [dx, dy] = [width * drawn.unit / 2, height * drawn.unit / 2];
  const share = state.planes > 0 ? (Number(slice.value) + 0.5) / state.planes : 0.5;
  const response = await ask("GET", "frame", {width, height, slice: share, left: drawn.x - dx, top: drawn.y - dy,
                                              right: drawn.x + dx, bottom: drawn.y + dy});
  const canZoom = state.window[2] > state.window[0];
  frame = {image: await createImageBitmap(await response.blob()), camera: canZoom ? drawn : {x: 0, y: 0, unit: 1, whole: 1}};
  stale ||= !state.paused && !state.over;
  paint();
}

/** A request may fail while the run goes on, as when a tunnel drops, so this never gives up.
 * @param {() => Promise<void>} work @param {number} pause */
async function repeat(work, pause) {
  for (let failures = 0; ; await sleep(failures > 0 ? Math.min(250 * failures, 3000) : pause)) {
    try {
      if (document.hidden) continue;
      await work();
      if (failures > 0 && byId("message").textContent === silence) byId("message").textContent = "";
      failures = 0;
    } catch (error) {
      const unanswered = error instanceof TypeError;
      failures = unanswered ? failures + 1 : 0;
      stale ||= unanswered;
      if (!unanswered) byId("message").textContent = /** @type {Error} */ (error).message;
      else if (failures > 3) byId("message").textContent = silence;
    }
  }
}

repeat(async () => show(await (await ask("GET", "state")).json()), 400);
repeat(fetchFrame, 30);
