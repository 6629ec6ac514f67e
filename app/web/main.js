// Starts the page: reads the service's description, asks for a key if it needs one, and switches views.

import { activity } from "./activity.js";
import { getJson, setKey } from "./api.js";
import { byId } from "./dom.js";
import { startLookupView } from "./lookup-view.js";
import { startPowerView } from "./power-view.js";
import { Schema } from "./schema.js";
import { startTestView } from "./test-view.js";

const run = activity("page");
const links = [...document.querySelectorAll("nav a[data-view]")];
/** By view: what starts it, once it is first shown. The lookup view makes a request as it starts. */
const waiting = new Map();

function showView() {
  const current = links.find((link) => link.hash === location.hash) ?? links[0];
  for (const link of links) {
    byId(link.dataset.view).hidden = link !== current;
    link.ariaCurrent = link === current ? "page" : null;
  }
  waiting.get(current.dataset.view)?.();
  waiting.delete(current.dataset.view);
}

async function start(schema, signal) {
  const { families } = await getJson("v1/families", [], signal);
  if (!byId("views").hidden) return;
  byId("views").hidden = false;
  startTestView(schema, families);
  waiting.set("lookup-view", () => startLookupView(schema, families));
  waiting.set("power-view", () => startPowerView(schema, families));
  showView();
}

function askForKey(schema) {
  byId("key-form").hidden = false;
  byId("key-form").addEventListener("submit", (event) => {
    event.preventDefault();
    run("Checking the key…", async (signal) => {
      byId("key-hint").textContent = "This service needs a key. The page forgets it when you leave.";
      setKey(byId("key").value.trim());
      await start(schema, signal);
      byId("key-hint").textContent = "The key is accepted. The page forgets it when you leave.";
      return "The key is accepted.";
    });
  });
}

addEventListener("hashchange", showView);
showView();
run("Loading…", async (signal) => {
  const schema = new Schema(await getJson("openapi.json", [], signal));
  if (schema.needsKey) askForKey(schema);
  else await start(schema, signal);
});
