// What must happen in the browser itself: values under the pointer, saving a file, and a lost connection.
"use strict";

window.studio = {
  save(name, bytes) {
    const link = document.createElement("a");
    link.download = name;
    link.href = URL.createObjectURL(new Blob([bytes]));
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60000);
  },
};

{
  const tip = Object.assign(document.createElement("div"), { className: "tip", role: "tooltip", hidden: true });
  const dot = Object.assign(document.createElement("div"), { className: "dot", hidden: true });
  tip.ariaLive = "polite";
  document.body.append(dot, tip);
  let parsed = { json: null, points: [], chosen: -1 };

  const plotOf = (event) => event.target.closest?.(".plot");

  function pointsOf(plot) {
    if (parsed.json !== plot.dataset.points) {
      parsed = { json: plot.dataset.points, points: JSON.parse(plot.dataset.points), chosen: -1 };
    }
    return parsed.points;
  }

  // Gives a function from a point of the picture to its place in the window.
  function placer(plot) {
    const picture = plot.querySelector("img");
    const box = picture.getBoundingClientRect();
    const scale = box.width / picture.getAttribute("width");
    return (point) => ({ x: box.left + point.x * scale, y: box.top + point.y * scale });
  }

  function show(plot, point) {
    tip.hidden = dot.hidden = !point;
    if (!point) return;
    const { x, y } = placer(plot)(point);
    tip.textContent = point.text;
    dot.style.translate = `${x}px ${y}px`;
    const left = Math.min(x + 12, document.documentElement.clientWidth - tip.offsetWidth - 8);
    tip.style.translate = `${left}px ${Math.max(0, y - tip.offsetHeight - 10)}px`;
  }

  document.addEventListener("pointermove", (event) => {
    const plot = plotOf(event);
    if (!plot) return show();
    const place = placer(plot);
    const distance = (point) => Math.hypot(place(point).x - event.clientX, place(point).y - event.clientY);
    const points = pointsOf(plot);
    show(plot, points.reduce((best, point) => (distance(point) < distance(best) ? point : best), points[0]));
  });

  document.addEventListener("keydown", (event) => {
    const plot = plotOf(event);
    const step = { ArrowRight: 1, ArrowLeft: -1 }[event.key];
    if (!plot || !step || pointsOf(plot).length === 0) return show();
    event.preventDefault();
    parsed.chosen = Math.max(0, Math.min(parsed.points.length - 1, parsed.chosen + step));
    show(plot, parsed.points[parsed.chosen]);
  });

  document.addEventListener("scroll", () => show(), true);
}

{
  // The dialog is modal, so that nothing is typed that the server would never see.
  const lost = document.getElementById("components-reconnect-modal");
  lost.addEventListener("cancel", (event) => event.preventDefault());
  lost.addEventListener("components-reconnect-state-changed", ({ detail }) => {
    if (detail.state === "show") lost.showModal();
    if (detail.state === "hide") lost.close();
    // The editor must show again what the server holds, in case the last keys were lost.
    const isEditing = location.pathname === "/edit";
    if (detail.state === "rejected" || (detail.state === "hide" && isEditing)) location.reload();
  });
  for (const link of document.querySelectorAll("a.reload")) {
    link.addEventListener("click", (event) => {
      event.preventDefault();
      location.reload();
    });
  }
}
