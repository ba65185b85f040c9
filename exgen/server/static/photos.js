// A photo is shrunk here, since a phone's are over the server's limit. Its name is then saved like any text.
"use strict";
(() => {
  const LONG_SIDE = 2000, address = `${document.body.dataset.root}/photos`;
  const listOf = (part) => part.querySelector('[name$=":photos"]');
  const namesOf = (part) => listOf(part).value.match(/[0-9a-f]{32}/g) ?? [];

  function show(part) {
    const holder = part.querySelector(".photos");
    holder?.replaceChildren(...namesOf(part).map((name, k) => {
      const item = part.querySelector("template").content.firstElementChild.cloneNode(true);
      item.querySelector("a").href = item.querySelector("img").src = `${address}/${name}`;
      item.querySelector("img").alt = `${words.photo} ${k + 1}`;
      item.querySelector("button").value = `${part.dataset.part} ${name}`;
      return item;
    }));
  }

  function keep(part, names) {
    listOf(part).value = names.join(" ");
    listOf(part).dispatchEvent(new Event("input", { bubbles: true }));
    show(part);
  }

  async function shrunk(file) {
    const image = await createImageBitmap(file), canvas = document.createElement("canvas"), pen = canvas.getContext("2d");
    const scale = Math.min(1, LONG_SIDE / Math.max(image.width, image.height));
    [canvas.width, canvas.height] = [image.width, image.height].map((side) => Math.ceil(side * scale));
    pen.fillStyle = "#fff";
    pen.fillRect(0, 0, canvas.width, canvas.height);
    pen.drawImage(image, 0, 0, canvas.width, canvas.height);
    return new Promise((done) => canvas.toBlob(done, "image/jpeg", 0.8));
  }

  async function send(part, chooser) {
    const body = new FormData(), told = part.querySelector(".told"), file = chooser.files[0];
    told.textContent = words.sending;
    for (const { name, value } of [form.elements.csrf, form.elements.variant, listOf(part)]) body.set(name, value);
    body.set("photo", part.dataset.part);
    body.set(chooser.name, await shrunk(file).catch(() => file)); // the server says what is wrong with it
    chooser.value = "";
    try {
      const response = await fetch(address, { method: "POST", body, headers: { Accept: "application/json" }, signal: AbortSignal.timeout(60000) });
      const reply = await response.json();
      if (response.ok) keep(part, [...namesOf(part), reply.names.at(-1)]);
      told.textContent = reply.error ?? "";
    } catch {
      told.textContent = words.unsent_photo;
    }
  }

  form.addEventListener("change", ({ target }) => {
    if (target.type === "file" && target.files.length) uploads = Promise.all([uploads, send(target.closest("[data-part]"), target)]);
  });
  form.addEventListener("click", (event) => {
    const button = event.target.closest(".photos button");
    if (!button) return;
    event.preventDefault();
    const part = button.closest("[data-part]");
    keep(part, namesOf(part).filter((name) => !button.value.endsWith(name)));
  });
  form.addEventListener("refilled", ({ target }) => show(target));
  const prepare = (root) => root.querySelectorAll(".upload").forEach((button) => (button.hidden = true));
  prepare(form);
  form.querySelectorAll(".part").forEach(show); // the shelf may have named others
  form.addEventListener("inserted", ({ target }) => prepare(target));
})();
