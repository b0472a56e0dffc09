import { useComputed } from "@preact/signals";
import type { VNode } from "preact";
import { siteName } from "../../query/lattice.ts";
import { messageOf, queryString } from "../api.ts";
import { basemapOrigin } from "../../../tiles/basemap-origin.ts";
import { basemap } from "../map/base-layers.ts";
import { addOverlays, overlays, removeOverlay } from "../map/overlays.ts";
import { axisTerms, showsAxes } from "../state/fast-axes.ts";
import { type Model, stations } from "../state/model.ts";
import { notify } from "../state/notice.ts";
import { STATION } from "../state/probes.ts";
import { commit, numbers, view } from "../state/view.ts";
import { Entry, Toggle } from "../ui/fields.tsx";
import { IconButton } from "../ui/icon.tsx";

function goTo(text: string, model: Model): void {
  const ids = stations.value.data?.features.map(({ id }) => id) ?? [];
  const id = ids.find((id) => id === text) ?? ids.find((id) => id.toLowerCase() === text.toLowerCase());
  if (id !== undefined) commit({ at: STATION + id });
  else if (numbers(text).length === 2) commit({ at: numbers(text).join() });
  else if (text) notify(`“${text}” is neither a ${siteName(model)} nor a longitude and latitude.`);
}

/** The page loads again, as only the server can let it reach another host. */
function setBasemap(address: string): void {
  try {
    if (address) basemapOrigin(address, "The basemap");
    location.search = queryString({ basemap: address }) || "basemap=";
  } catch (error) {
    notify(messageOf(error));
  }
}

export function LayerControls({ model }: { model: Model }): VNode {
  const names = useComputed(() => (
    <datalist id="station-names">
      {stations.value.data?.features.map(({ id }) => <option key={id} value={id} />)}
    </datalist>
  ));
  return (
    <section>
      {model.stationCount > 0 && (
        <Toggle
          label={`${siteName(model, "Station")}s (${model.stationCount.toLocaleString("en")})`}
          value={view.value.stations !== "0"}
          onChange={(on) => commit({ stations: on ? "" : "0" })}
        />
      )}
      {axisTerms.value.length > 0 && (
        <Toggle
          label="Fast axes"
          value={showsAxes.value}
          disabled={!!view.value.minus}
          onChange={(on) => commit({ axes: on ? "" : "0" })}
        />
      )}
      <Toggle
        label="Fade poorly known areas"
        value={!!view.value.fade}
        disabled={model.uncertainty === "none"}
        onChange={(on) => commit({ fade: on ? "1" : "" })}
      />
      <Entry
        label="Profile at"
        value=""
        list="station-names"
        placeholder={model.stationCount > 0 ? `${siteName(model, "Station")}, or lon, lat` : "lon, lat"}
        onChange={(text) => goTo(text, model)}
      />
      {names.value}
      <label class="drop">
        Add or drop your GeoJSON
        <input
          type="file"
          multiple
          accept=".geojson,.json"
          onChange={({ currentTarget: input }) => addOverlays(input.files ?? []).then(() => input.value = "")}
        />
      </label>
      {overlays.value.map((overlay, i) => (
        <div key={i} class="overlay">
          <span>{overlay.name}</span>
          <IconButton name="close" label={`Remove ${overlay.name}`} onClick={() => removeOverlay(overlay)} />
        </div>
      ))}
      <details open={!!basemap}>
        <summary>Basemap</summary>
        <Entry
          label="Tile address"
          value={basemap}
          placeholder="https://…/{z}/{x}/{y}.png"
          onChange={setBasemap}
        />
        <p class="hint">The only thing that this page loads from another host.</p>
      </details>
    </section>
  );
}
