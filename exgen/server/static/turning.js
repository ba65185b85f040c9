// One exercise at a time. The others are fetched ahead, so that turning the page needs no network.
"use strict";
(() => {
  const holder = document.getElementById("exercises"), ahead = new Map();
  const numbers = [...form.querySelectorAll(".map [name=to]")].map(({ value }) => value).filter((value) => value !== "all");
  const section = (number) => holder.querySelector(`[data-exercise="${number}"]`);
  let turns = 0;

  async function fetched(number) {
    if (ahead.has(number)) return ahead.get(number);
    const address = `${document.body.dataset.root}/exercise/${number}?variant=${form.elements.variant.value}`;
    const response = await fetch(address, { headers: { Accept: "application/json" }, signal: AbortSignal.timeout(15000) });
    if (!response.ok) throw new RangeError((await response.json()).error);
    ahead.set(number, await response.text());
    return ahead.get(number);
  }

  function insert(number, html) {
    if (section(number)) return;
    const template = document.createElement("template");
    template.innerHTML = html;
    const added = template.content.firstElementChild;
    added.hidden = true;
    holder.insertBefore(added, [...holder.children].find((each) => Number(each.dataset.exercise) > Number(number)) ?? null);
    takeIn(added);
    added.dispatchEvent(new Event("inserted", { bubbles: true }));
  }

  async function turn(to, remember = true) {
    const wanted = to === "all" ? numbers : [numbers.includes(to) ? to : numbers[0]], mine = ++turns;
    try {
      for (const number of wanted) if (!section(number)) insert(number, await fetched(number));
    } catch (error) {
      return alert(error instanceof RangeError ? error.message : words.no_page);
    }
    if (mine !== turns) return;
    for (const each of holder.children) each.hidden = !wanted.includes(each.dataset.exercise);
    for (const button of form.querySelectorAll(".map [name=to]")) button.ariaCurrent = wanted.length === 1 && button.value === wanted[0] ? "page" : null;
    document.getElementById("instructions").open = false;
    const address = new URL(location);
    address.searchParams.set("exercise", to);
    address.hash = "";
    if (remember) history.pushState(null, "", address);
    fit();
    section(wanted[0]).focus({ preventScroll: true });
    scrollTo(0, 0);
  }

  async function fetchAhead() {
    try {
      for (const number of numbers) if (!section(number)) await fetched(number);
    } catch (error) {
      if (!(error instanceof RangeError)) setTimeout(fetchAhead, 10000);
    }
  }

  form.addEventListener("click", (event) => {
    const button = event.target.closest("[name=to]");
    if (!button) return;
    event.preventDefault();
    turn(button.value);
  });
  addEventListener("popstate", () => turn(new URLSearchParams(location.search).get("exercise"), false));
  setTimeout(fetchAhead, 1000 + 4000 * Math.random()); // a whole class opens its first page together
})();
