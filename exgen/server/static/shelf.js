// The answers that the server does not have yet, kept in the browser: they outlast the tab and the deadline.
// An entry is one part: {fields: [[name, text], …], since: its first unsent edit, at: its last one}.
"use strict";
const shelf = (() => {
  const { owner, variant, csrf } = document.querySelector("script[data-owner]").dataset;
  const student = `exgen,${owner},`, prefix = `${student}${variant},`;

  // Storage may be denied or full; then only the open page has the text.
  function stored(use) {
    try {
      return use(localStorage);
    } catch {
      return null;
    }
  }
  const get = (id) => stored((storage) => JSON.parse(storage.getItem(prefix + id)));
  const keys = () => stored(Object.keys) ?? [];
  for (const key of keys()) {
    if (key.startsWith(student) && !key.startsWith(prefix)) localStorage.removeItem(key); // an earlier practice variant
  }

  return {
    put: (id, entry) => stored((storage) => storage.setItem(prefix + id, JSON.stringify(entry))),
    all() {
      const ids = keys().filter((key) => key.startsWith(prefix)).map((key) => key.slice(prefix.length));
      return new Map(ids.map((id) => [id, get(id)]).filter(([, entry]) => entry));
    },
    // Another tab may have put a later edit there meanwhile.
    clear(sent) {
      for (const [id, { at }] of sent) if (get(id)?.at <= at) localStorage.removeItem(prefix + id);
    },
    body(entries) {
      const body = new URLSearchParams({ csrf, variant });
      for (const [id, { fields, at }] of entries) {
        for (const field of [["part", id], [`at:${id}`, at], ...fields]) body.append(...field);
      }
      if (entries.size) body.set("since", Math.min(...[...entries.values()].map(({ since }) => since)));
      return body;
    },
  };
})();

function postDraft(body) {
  const PATIENCE = 15000; // milliseconds
  return fetch(`${document.body.dataset.root}/draft`, { method: "POST", body, headers: { Accept: "application/json" }, signal: AbortSignal.timeout(PATIENCE) });
}

// A student who comes back after the deadline gets a receipt or a result, and no sheet to send them from.
async function sendLeftovers(notice) {
  const entries = shelf.all();
  if (!entries.size) return;
  try {
    const response = await postDraft(shelf.body(entries)), reply = await response.json();
    if (response.ok || "kept" in reply) shelf.clear(entries);
    notice.textContent = reply.error ?? "";
    notice.hidden = response.ok;
  } catch {
    setTimeout(sendLeftovers, 3000, notice);
  }
}
if (document.getElementById("leftovers")) sendLeftovers(document.getElementById("leftovers"));
