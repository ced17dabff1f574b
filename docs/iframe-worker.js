// The theme searches in a Web Worker, which browsers refuse to start for a page opened from a file.
// This stands in for it, and runs the same script in a hidden frame. Because of this file's name, the
// theme's offline plugin does not fetch a stand-in of its own from another host.
if (location.protocol === "file:") {
  window.Worker = class extends EventTarget {
    constructor(url) {
      super();
      // Indexing holds up the page for a moment, so it waits until the reader goes to the search box.
      this.started = new Promise((resolve) => {
        const box = document.querySelector("[data-md-component=search-query]");
        const start = () => this.load(url, resolve);
        if (document.activeElement === box) start();
        else box.addEventListener("focus", start, { once: true });
      });
    }

    load(url, resolve) {
      const frame = document.createElement("iframe");
      frame.hidden = true;
      frame.srcdoc = `<script src="${new URL(url, location)}"></script>`;
      frame.onload = () => {
        const inside = frame.contentWindow;
        inside.postMessage = (data) => this.dispatchEvent(new MessageEvent("message", { data }));
        resolve(inside);
      };
      document.body.append(frame);
    }

    postMessage(data) {
      this.started.then((inside) => inside.dispatchEvent(new MessageEvent("message", { data })));
    }
  };
}
