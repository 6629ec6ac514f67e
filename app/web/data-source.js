// The data to test: a chosen or dropped file, pasted text or the example, whichever came last.

import { getBlob } from "./api.js";
import { byId } from "./dom.js";
import { count } from "./format.js";

const holdsFiles = (event) => event.dataTransfer.types.includes("Files");

/**
 * `onReplace` is called when other data take the place of the last, and not for a mere edit of the text.
 * `onFile` is called once a file is in use.
 */
export function dataSource(onReplace, onFile) {
  const [paste, input] = [byId("paste"), byId("file")];
  let blob = null;

  function use(next, name) {
    if (blob || paste.value) onReplace();
    blob = next;
    paste.value = "";
    byId("data-name").textContent = `Using ${name}`;
    onFile();
  }

  function useFile(file) {
    if (file) use(file, `${file.name} (${count(Math.ceil(file.size / 1024))} KB)`);
  }

  paste.addEventListener("input", () => {
    if (blob) onReplace();
    blob = null;
    byId("data-name").textContent = "";
  });
  byId("choose").addEventListener("click", () => input.click());
  input.addEventListener("change", () => {
    useFile(input.files[0]);
    input.value = ""; // or choosing the same file again, once mended, would fire no event
  });

  // The whole page takes a drop: a near miss would otherwise leave it to open the file.
  const highlight = (on) => document.body.classList.toggle("dragging", on);
  document.addEventListener("dragover", (event) => {
    if (!holdsFiles(event)) return;
    event.preventDefault();
    highlight(true);
  });
  document.addEventListener("dragleave", () => highlight(false));
  document.addEventListener("drop", (event) => {
    if (!holdsFiles(event)) return;
    event.preventDefault();
    highlight(false);
    useFile(event.dataTransfer.files[0]);
    location.hash = "test";
  });

  return {
    isFile: () => blob !== null,
    current: () => blob ?? (paste.value.trim() ? new Blob([paste.value]) : null),
    useExample: async (signal) => use(await getBlob("v1/example.csv", [], signal), "the example: US quarterly data"),
  };
}
