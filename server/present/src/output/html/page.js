const tip = document.getElementById("tip");
document.addEventListener("mouseover", (event) => {
  const source = event.target.closest("[data-tip]");
  tip.hidden = !source;
  if (!source) return;
  tip.replaceChildren(document.getElementById(source.dataset.tip).content.cloneNode(true));
  tip.style.left = "0";
  const box = source.getBoundingClientRect();
  const fitsBelow = box.bottom + tip.offsetHeight + 8 < innerHeight;
  tip.style.left = `${Math.max(0, Math.min(box.left, innerWidth - tip.offsetWidth - 20))}px`;
  tip.style.top = `${fitsBelow ? box.bottom + 4 : Math.max(0, box.top - tip.offsetHeight - 4)}px`;
});
document.addEventListener("scroll", () => (tip.hidden = true), true);
