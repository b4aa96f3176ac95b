// Runs at the end of a board's report: acts as a user would, and lists what the picture then shows.
(() => {
  const box = document.querySelector("input[type=search]");
  const picture = document.querySelector("figure > svg");

  /** @returns {string} the nets that stand out, in the order of their names, and the caption */
  function seen() {
    const frame = picture.getBoundingClientRect();
    const isShown = (/** @type {Element} */ net) => {
      const place = net.getBoundingClientRect();
      return getComputedStyle(net).opacity === "1" && place.left >= frame.left &&
        place.right <= frame.right && place.top >= frame.top && place.bottom <= frame.bottom;
    };
    const names = [...picture.querySelectorAll("[data-name]")].filter(isShown).map(net => net.dataset.name);
    return `[${names.sort().join(" ")}] ${document.getElementById("found").textContent}`;
  }

  /** @param {string} text @returns {string} */
  function typed(text) {
    box.value = text;
    box.dispatchEvent(new Event("input"));
    return `typed ${text}: ${seen()}`;
  }

  /** @returns {number} */
  const widthOfSense = () => picture.querySelector("[data-name=SENSE]").getBoundingClientRect().width;

  const unzoomed = widthOfSense();
  const lines = [typed("sense"), `zoomed: ${widthOfSense() > 2 * unzoomed}`];
  lines.push(...["CLK", "cl", "b2.1", "A3", "<img", "nothing", ""].map(typed));
  [...document.querySelectorAll("td a")].find(link => link.textContent === "CLK2").click();
  lines.push(`clicked: ${box.value}: ${seen()}`);

  const targets = [...document.querySelectorAll("a, use")].map(link => link.getAttribute("href") ?? "#");
  lines.push(`broken links: ${targets.filter(to => to !== "#" && !document.getElementById(to.slice(1))).length}`);
  lines.push(`injected: ${document.querySelectorAll("img, marquee").length}`);
  lines.push(`fetched: ${performance.getEntriesByType("resource").length}`);
  document.body.replaceChildren(lines.join("\n"));
})();
