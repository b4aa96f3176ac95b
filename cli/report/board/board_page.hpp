#pragma once

// What a board's report adds to the style sheet and the script of every report.
namespace fieldline {

inline constexpr const char* boardPageStyle = R"(
body { max-width: 1280px; margin-top: 1em; }
a { color: #0b5cad; text-decoration: none; }
a:hover { text-decoration: underline; }
td:first-child:not(:nth-last-child(-n+6)) { width: auto; }
td { max-width: 44em; }
td a[href^="#net"] { overflow-wrap: anywhere; }
td:has(a[href^="#net"]) { min-width: 8em; }
summary { cursor: pointer; color: #0b5cad; margin: .5em 0; }
figcaption, .hint { color: #666; font-size: .87em; }
.banner:is(.good, .bad, .doubtful) strong { display: inline; font-size: 1.3em; margin-right: .5em; }
.opening { display: flex; flex-wrap: wrap; gap: 0 2em; align-items: start; }
.opening > :first-child { flex: 3 1 540px; }
.opening.wide > :first-child { flex-basis: 100%; }
.opening > :last-child { flex: 1 1 470px; }
.opening h2 { margin-top: 0; }
.opening table { width: 100%; max-width: 640px; font-size: .93em; }
.opening :is(th, td) { padding: .3em .5em; }
.opening figure { margin: .5em 0; }
#search { width: 100%; box-sizing: border-box; font: inherit; padding: .35em .6em; }
#found { min-height: 1.5em; margin: 0; overflow-wrap: anywhere; }
#found a { margin-right: 1em; }
#nets > g { cursor: pointer; }
.searching #nets > g { opacity: .2; }
.searching #nets > .match { opacity: 1; }
.single #nets > .match { stroke: #fff; }
.searching :is(#flags, #numbers) { display: none; }
.pin { border-top: 1px solid #ccc; margin-top: 1.5em; }
.pin h3 { font-size: 1.1em; overflow-wrap: anywhere; }
.pin h3 b { display: inline-block; min-width: 1.6em; line-height: 1.6em; margin-right: .3em;
            border-radius: .8em; background: #1c1c1c; color: #fff; text-align: center; }
.over { color: #b3261e; }
.figures, .facts { display: flex; flex-wrap: wrap; gap: .5em 1.2em; align-items: start; }
.figures figure { flex: 1 1 320px; max-width: 500px; margin: 0; }
.facts dl { flex: 1 1 480px; display: grid; grid-template-columns: auto 1fr; gap: .15em 1em; }
.facts dt { color: #666; }
.facts dd { margin: 0; overflow-wrap: anywhere; }
.facts table { flex: 0 1 420px; }
)";

inline constexpr const char* boardPageScript = R"(
const search = document.getElementById("search");
const found = document.getElementById("found");
const view = document.getElementById("view");
const whole = { width: view.viewBox.baseVal.width, height: view.viewBox.baseVal.height };

/** @typedef {{group: SVGGElement, id: string, name: string, pads: string[]}} Net */
/** @type {Net[]} the most exposed first */
const nets = [...document.querySelectorAll("#nets > g")].reverse().map(group => ({
  group, id: group.lastElementChild.id, name: group.dataset.name,
  pads: group.dataset.pads.toLowerCase().split("\n") }));

/** The first of these that finds anything: the name, a pad, a part, a piece of the name.
 * @param {string} query @returns {Net[]} */
function matching(query) {
  const lower = query.toLowerCase();
  const tests = [net => net.name === query, net => net.name.toLowerCase() === lower,
    net => net.pads.includes(lower), net => net.pads.some(pad => pad.startsWith(lower + ".")),
    net => net.name.toLowerCase().includes(lower)];
  return tests.map(test => nets.filter(test)).find(some => some.length > 0) ?? [];
}

/** @param {Net[]} matches @returns {void} */
function zoomTo(matches) {
  const boxes = matches.map(net => net.group.getBBox()).filter(box => box.x || box.y);
  let zoom = 1, x = 0, y = 0;
  if (boxes.length > 0) {
    const left = Math.min(...boxes.map(box => box.x)), top = Math.min(...boxes.map(box => box.y));
    const right = Math.max(...boxes.map(box => box.x + box.width));
    const bottom = Math.max(...boxes.map(box => box.y + box.height));
    const needed = 1.3 * Math.max((right - left) / whole.width, (bottom - top) / whole.height);
    zoom = Math.min(Math.max(needed, 0.35), 1);
    const start = (middle, side) => Math.min(Math.max(middle - zoom * side / 2, 0), (1 - zoom) * side);
    x = start((left + right) / 2, whole.width);
    y = start((top + bottom) / 2, whole.height);
  }
  view.setAttribute("viewBox", [x, y, zoom * whole.width, zoom * whole.height].join(" "));
}

/** @param {Net[]} matches @returns {(string | Node)[]} */
function caption(matches) {
  if (matches.length === 1) return [matches[0].group.firstElementChild.textContent];
  if (matches.length === 0) return search.value.trim() ? ["No net, pad or part has that name."] : [];
  const links = matches.slice(0, 12).map(net =>
    Object.assign(document.createElement("a"), { href: "#" + net.id, textContent: net.name }));
  return [matches.length + " nets: ", ...links.flatMap(link => [link, " "]),
          matches.length > links.length ? "..." : ""];
}

/** @param {Net[]} matches @returns {void} */
function highlight(matches) {
  const chosen = new Set(matches);
  for (const net of nets) net.group.classList.toggle("match", chosen.has(net));
  view.classList.toggle("searching", matches.length > 0);
  view.classList.toggle("single", matches.length === 1);
  found.replaceChildren(...caption(matches));
  zoomTo(matches);
}

search.addEventListener("input", () =>
  highlight(search.value.trim() ? matching(search.value.trim()) : []));
document.addEventListener("click", event => {
  const link = event.target.closest("a");
  const net = nets.find(one => link?.hash === "#" + one.id || one.group.contains(event.target));
  if (net) {
    event.preventDefault();
    search.value = net.name;
    highlight([net]);
    view.ownerSVGElement.scrollIntoView({ block: "nearest" });
    search.scrollIntoView({ block: "nearest" });
  } else if (view.ownerSVGElement.contains(event.target)) {
    search.value = "";
    highlight([]);
  }
});
)";

} // namespace fieldline
