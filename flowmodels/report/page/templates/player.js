"use strict";

// The page holds every frame; a frame's drawings list their parts, which are copied in when needed.
class Player {
  constructor(root) {
    this.root = root;
    this.frames = [...root.querySelectorAll("ol > li")];
    this.stock = [...root.querySelector("template").content.firstElementChild.children];
    this.slider = root.querySelector("input");
    this.buttons = [...root.querySelectorAll("button")];
    this.bars = [...root.closest("section").querySelectorAll("g[id^='level-']")];

    this.slider.addEventListener("input", () => this.show(this.slider.valueAsNumber));
    for (const button of this.buttons) {
      button.addEventListener("click", () => this.move(button.dataset.move));
    }
    for (const frame of this.frames) {
      if (frame.classList.contains("printed")) this.draw(frame);
    }
    root.classList.add("live");
    this.show(this.slider.valueAsNumber);
  }

  target(move) {
    const last = this.frames.length - 1;
    const index = { first: 0, back: this.index - 1, next: this.index + 1, last }[move];
    return Math.max(0, Math.min(last, index));
  }

  move(move) {
    this.show(this.target(move));
  }

  show(index) {
    const frame = this.frames[index];
    this.frames[this.index]?.classList.remove("current");
    this.index = index;
    this.draw(frame);
    frame.classList.add("current");
    this.slider.value = index;
    this.slider.setAttribute("aria-valuetext", frame.dataset.name);
    this.root.querySelector("output").textContent = frame.dataset.name;
    const { line } = frame.querySelector(".sentence").dataset;
    for (const row of this.root.querySelectorAll(".code p")) {
      row.setAttribute("aria-current", row.dataset.number === line);
    }
    // A disabled button would drop the focus, and the arrow keys with it.
    for (const button of this.buttons) {
      button.setAttribute("aria-disabled", this.target(button.dataset.move) === index);
    }
    for (const bar of this.bars) bar.classList.toggle("current", bar.id === `level-${index}`);
  }

  draw(frame) {
    for (const drawing of frame.querySelectorAll("svg:empty")) {
      const parts = drawing.dataset.parts.split(" ");
      drawing.append(...parts.map((part) => this.stock[part].cloneNode(true)));
    }
  }

  shareInSight() {
    const box = this.root.getBoundingClientRect();
    return (Math.min(box.bottom, innerHeight) - Math.max(box.top, 0)) / Math.min(box.height, innerHeight);
  }
}

const players = [...document.querySelectorAll(".player")].map((root) => new Player(root));

for (const section of document.querySelectorAll("section")) {
  section.addEventListener("click", (event) => {
    if (event.target.closest("figure svg")) section.classList.toggle("enlarged");
  });
}

// In a notebook, the frame fits the page. Between steps it only grows, so that the notebook does not jump.
if (window.frameElement && document.body.classList.contains("embedded")) {
  let width = 0;
  let height = 0;
  new ResizeObserver(() => {
    if (!document.body.offsetHeight) return;
    height = Math.max(frameElement.offsetWidth === width ? height : 0, document.body.offsetHeight + 1);
    width = frameElement.offsetWidth;
    // A change during the observation could remove a scroll bar, and the browser would report a loop.
    setTimeout(() => (frameElement.style.height = `${height}px`));
  }).observe(document.body);
}

// Arrows go to the player in sight. Home and End need the focus, since they also scroll the page.
addEventListener("keydown", (event) => {
  if (event.altKey || event.ctrlKey || event.metaKey || event.shiftKey) return;
  const inSight = players.filter((player) => player.shareInSight() > 0);
  const focused = inSight.find((player) => player.root.contains(event.target));
  const mostlyInSight = inSight.find((player) => player.shareInSight() > 0.5);
  const player = focused ?? mostlyInSight ?? inSight[0] ?? players.at(-1);
  const moves = { ArrowLeft: "back", ArrowRight: "next", ...(focused && { Home: "first", End: "last" }) };
  if (player && event.key in moves) {
    event.preventDefault();
    player.move(moves[event.key]);
  }
});
