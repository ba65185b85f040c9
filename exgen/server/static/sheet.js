// Saves a part as it is typed, shows how the server read it, and keeps the clock.
"use strict";
const form = document.getElementById("sheet");
const words = form.dataset;
const status = document.getElementById("status");
const parts = new Map(); // those of the exercises that have been shown
const dots = new Map([...form.querySelectorAll("[data-dot]")].map((dot) => [dot.dataset.dot, dot])); // on the map, of all
const PAUSE = 400, RETRY = 3000, POLL = 60000, LAST_LOOK = 2000; // milliseconds

// Times are seconds by the server's clock, so that two devices agree on which answer is the newer.
const changed = new Map(); // part -> its entry on the shelf, until the server has that edit
const toCheck = new Set(), toRead = new Set(), toHint = new Map();
let saved = null; // the draft's fields, as the server last told them
let uploads = Promise.resolve(); // of photos
const adopted = new Set(); // the parts taken from another page since the last edit on this one
const times = JSON.parse(words.times); // part -> when the text that this page shows was typed
let skew = words.now - Date.now() / 1000;
let edited = false, timer = null, saving = null, leaving = false, closing = null;
let unreachable = false, keptLate = false, shut = false;
let handingIn = "no"; // then "looking" for newer answers, then "confirmed"

function boxesOf(id) {
  return parts.get(id).querySelectorAll(`:is(input, select, textarea)[name^="${id}:"]`);
}

// Whether any box changed.
function fill(id, fields) {
  const boxes = [...boxesOf(id)], held = () => JSON.stringify(boxes.map((box) => [box.value, box.checked]));
  const before = held();
  for (const box of boxes) {
    const text = fields.get(box.name) ?? "";
    if (box.type === "checkbox" || box.type === "radio") box.checked = text === box.value;
    else if (box.value !== text) box.value = text;
  }
  if (held() === before) return false;
  parts.get(id).dispatchEvent(new Event("refilled", { bubbles: true }));
  return true;
}

// An exercise that was fetched a while ago must catch up with the shelf and the server.
function takeIn(root) {
  for (const part of root.querySelectorAll("[data-part]")) {
    const id = part.dataset.part, fields = changed.has(id) ? new Map(changed.get(id).fields) : saved;
    parts.set(id, part);
    part.inert = shut;
    if (fields && fill(id, fields) && dots.has(id)) toRead.add(id), later(0);
  }
}

function setState(id, state) {
  if (parts.has(id)) parts.get(id).dataset.state = state;
  dots.get(id).dataset.state = state === "blank" ? dots.get(id).dataset.blank : state;
  const entry = dots.get(id).closest("button"), [done, all] = ["[data-state=read]", "i:not([data-state=idle])"].map((which) => entry.querySelectorAll(which).length);
  entry.querySelector(".count").textContent = `${done}/${all}`;
  entry.classList.toggle("done", done === all);
}

function edit(id) {
  const at = (times[id] = Math.max(Date.now() / 1000 + skew, (times[id] ?? 0) + 0.001));
  const fields = [...new FormData(form)].filter(([name]) => name.startsWith(`${id}:`));
  const first = !changed.size;
  changed.set(id, { fields, at, since: changed.get(id)?.since ?? at });
  shelf.put(id, changed.get(id));
  parts.get(id).querySelector(".checked")?.replaceChildren();
  parts.get(id).querySelector(".overtaken")?.remove();
  adopted.clear();
  edited = true;
  if (!status.classList.contains("bad")) report(words.saving);
  if (first) later(PAUSE);
}

function unshelve() {
  for (const [id, entry] of shelf.all()) {
    if (parts.has(id)) fill(id, new Map(entry.fields));
    changed.set(id, entry);
    [times[id], edited] = [entry.at, true];
  }
  if (changed.size) later(0);
}

function report(text, bad = false) {
  if (status.textContent !== text) status.textContent = text;
  status.classList.toggle("bad", bad);
}

function later(delay) {
  clearTimeout(timer);
  timer = setTimeout(save, delay);
}

function draft() {
  const body = shelf.body(changed);
  for (const id of toRead) body.append("read", id);
  for (const id of toCheck) body.append("check", id);
  for (const asked of toHint.values()) body.append("hint", asked);
  return body;
}

// One request at a time, so that an older text never overwrites a newer one.
function save() {
  return (saving ??= exchange().finally(() => (saving = null)));
}

async function exchange() {
  const sent = new Map(changed);
  let next = RETRY;
  try {
    const response = await postDraft(draft()), reply = await response.json();
    unreachable = false;
    if (response.ok) {
      show(reply, sent);
      next = changed.size || toCheck.size || toRead.size || toHint.size ? PAUSE : POLL;
    } else {
      report(reply.error, true);
      if (reply.kept) next = POLL; // it is still sent, in case the teacher gives more time
    }
    if (response.ok || reply.kept) {
      shelf.clear(sent);
      keptLate = !response.ok && [...changed].every(([id, entry]) => sent.get(id) === entry);
      shut = !response.ok;
      for (const part of parts.values()) part.inert = shut;
      if (reply.kept && !keptLate) next = PAUSE;
    }
  } catch {
    unreachable = true;
    report(words.unsaved, true);
  }
  later(next);
}

// A page left open must catch up with a phone or a second tab.
function adopt(fields, typedAt, sent) {
  saved = fields;
  for (const id of dots.keys()) {
    if (parts.has(id) || changed.has(id) || times[id] === typedAt[id]) continue;
    times[id] = typedAt[id];
    toRead.add(id);
    if (!sent.has(id)) adopted.add(id);
  }
  for (const [id, part] of parts) {
    if (changed.has(id)) continue;
    times[id] = typedAt[id];
    if (!fill(id, fields)) continue;
    part.querySelector(".checked")?.replaceChildren();
    if (!part.querySelector(".reading")) continue;
    [toRead, adopted].forEach((ids) => ids.add(id));
    if (sent.has(id)) offerBack(id, sent.get(id).fields);
  }
}

// What was typed here reached the server after a newer answer did. The student has the last word.
function offerBack(id, fields) {
  const notice = document.getElementById("overtaken").content.firstElementChild.cloneNode(true);
  notice.querySelector("button").addEventListener("click", () => {
    fill(id, new Map(fields));
    edit(id);
  });
  parts.get(id).append(notice);
}

function show({ readings, verdicts, wrong, hints, seconds, now, fields, times: typedAt }, sent) {
  skew = now - Date.now() / 1000;
  for (const [id, { state, html }] of Object.entries(readings)) {
    toRead.delete(id);
    setState(id, state);
    if (parts.has(id)) parts.get(id).querySelector(".reading").innerHTML = html;
  }
  for (const [id, entry] of sent) if (changed.get(id) === entry) changed.delete(id);
  adopt(new Map(Object.entries(fields)), typedAt, sent);
  for (const [id, html] of Object.entries(verdicts)) {
    if (changed.has(id)) continue;
    parts.get(id).querySelector(".checked").innerHTML = html;
    parts.get(id).querySelector(".checked").scrollIntoView({ block: "nearest" });
    for (const box of boxesOf(id)) box.ariaInvalid = wrong[id].includes(box.name.slice(id.length + 1)) || null;
    toCheck.delete(id);
  }
  for (const [id, html] of Object.entries(hints)) {
    if (changed.has(id)) continue;
    const ladder = parts.get(id).querySelector(".hints");
    ladder.innerHTML = html;
    parts.get(id).querySelector(".ask-hint").value = `${id} ${Math.min(ladder.children.length + 1, 3)}`;
    toHint.delete(id);
    fit();
    ladder.lastElementChild.firstElementChild.scrollIntoView({ block: "nearest" });
  }
  setClock(seconds);
  if (!changed.size) report(listed(words.adopted, adopted, 3) || (edited ? words.saved : ""));
}

function listed(lead, ids, most = Infinity) {
  const all = [...ids].map((id) => dots.get(id)?.dataset.label ?? id);
  return all.length ? `${lead} ${all.slice(0, most).join(", ")}${all.length > most ? "…" : "."}` : "";
}

function setClock(seconds) {
  closing = seconds === null ? null : Date.now() + seconds * 1000;
  tick();
}

function tick() {
  const left = closing === null ? Infinity : Math.max(Math.round((closing - Date.now()) / 1000), 0);
  const clock = document.getElementById("clock");
  clock.textContent = left < 86400 ? `${words.time_left} ${new Date(left * 1000).toISOString().slice(11, 19)}` : "";
  clock.classList.toggle("bad", left < 300);
}

function check(part) {
  toCheck.add(part.dataset.part);
  later(0);
}

form.addEventListener("input", ({ target }) => {
  const part = target.closest("[data-part]");
  if (!part || !target.name.includes(":")) return;
  target.ariaInvalid = null;
  // "None" and "empty" exclude whatever else is ticked or typed, so the later one wins.
  for (const other of part.querySelectorAll("input[type=checkbox]")) {
    const alone = /:(none|empty)$/.test(other.name) || (target.checked && target.name.endsWith(":empty"));
    if (other !== target && alone) other.checked = false;
  }
  edit(part.dataset.part);
});

form.addEventListener("click", (event) => {
  const button = event.target.closest(".check, .ask-hint"), part = button?.closest("[data-part]");
  if (!button) return;
  event.preventDefault();
  if (button.matches(".check")) return check(part);
  toHint.set(part.dataset.part, button.value);
  later(0);
});

form.addEventListener("keydown", ({ target, key }) => {
  const part = target.closest("[data-part]");
  if (!part || !target.matches("input")) return;
  if (key === "Enter" && part.querySelector(".check")) check(part);
});

async function catchUp() {
  await saving; // it may have set out before the other page's last edit
  await save();
  if (toRead.size) await save();
}

async function handIn(button) {
  handingIn = "looking";
  await uploads;
  await Promise.race([catchUp(), new Promise((done) => setTimeout(done, LAST_LOOK))]);
  const unfinished = [...dots.keys()].filter((id) => !["read", "idle"].includes(dots.get(id).dataset.state) && !changed.has(id) && !toRead.has(id));
  const lines = [listed(words.adopted, adopted), listed(words.confirm_unfinished, unfinished, 40), words.confirm];
  if (unreachable && !navigator.onLine) {
    alert(words.offline); // the browser's error page would take the place of the sheet
  } else if (confirm(lines.filter(Boolean).join("\n\n"))) {
    handingIn = "confirmed";
    form.requestSubmit(button);
  }
  handingIn = "no";
}

function hasWork() {
  const isTyped = [...new FormData(form)].some(([name, text]) => text && parts.has(name.split(":")[0]));
  return isTyped || [...dots.values()].some((dot) => dot.dataset.state !== dot.dataset.blank);
}

form.addEventListener("submit", (event) => {
  const button = event.submitter;
  if (button?.dataset.discards && hasWork() && !confirm(button.dataset.discards)) return event.preventDefault();
  leaving = button?.id !== "submit" || handingIn === "confirmed";
  if (leaving) return;
  event.preventDefault();
  if (handingIn === "no") handIn(button);
});

// With these the server keeps a newer answer that this page could not fetch in time.
form.addEventListener("formdata", ({ formData }) => {
  for (const id of parts.keys()) formData.set(`at:${id}`, times[id] ?? 0);
  for (const [id, { fields, at }] of changed) {
    if (!parts.has(id)) for (const field of [[`at:${id}`, at], ...fields]) formData.set(...field);
  }
});

for (const name of ["focus", "online"]) addEventListener(name, () => leaving || later(0));
addEventListener("pageshow", () => (leaving = false));
addEventListener("beforeunload", (event) => changed.size && !leaving && !keptLate && event.preventDefault());
addEventListener("pagehide", () => changed.size && !leaving && navigator.sendBeacon(`${document.body.dataset.root}/draft`, draft()));
setClock(words.seconds ? Number(words.seconds) : null);
setInterval(tick, 1000);
takeIn(form);
later(POLL); // the teacher may give more time
unshelve();
