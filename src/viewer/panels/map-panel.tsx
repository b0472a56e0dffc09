import { useSignal } from "@preact/signals";
import type { VNode } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { messageOf } from "../api.ts";
import { addBaseLayers } from "../map/base-layers.ts";
import { followCamera } from "../map/camera.ts";
import { addGestures } from "../map/gestures.ts";
import { addLineLayer } from "../map/line-layer.ts";
import { map } from "../map/map.ts";
import { addMarkLayer } from "../map/mark-layer.ts";
import { addOverlays } from "../map/overlays.ts";
import { slice, tilesFailed } from "../map/slice-layer.ts";
import { addAxisLayer } from "../map/axis-layer.ts";
import { addStationLayer } from "../map/station-layer.ts";
import {
  catalogue,
  chosenVersion,
  latest,
  model,
  modelId,
  models,
  openModel,
  stations,
} from "../state/model.ts";
import { notify } from "../state/notice.ts";
import { probes } from "../state/probes.ts";
import { finishSketch, sketch } from "../state/section.ts";
import { supplyThreshold } from "../state/threshold.ts";
import { commit, view } from "../state/view.ts";
import { Icon, IconButton } from "../ui/icon.tsx";
import { Failure, Message } from "../ui/message.tsx";
import { DepthSlider } from "./depth-controls.tsx";
import { Legend, Readout } from "./legend.tsx";

function start(target: HTMLElement): void {
  map.setTarget(target);
  followCamera();
  supplyThreshold();
  addAxisLayer();
  addStationLayer();
  addLineLayer();
  addMarkLayer();
  addGestures(target);
  addBaseLayers().catch((error) => notify(`Coastlines did not load. ${messageOf(error)}`));
}

export function MapPanel(): VNode {
  const target = useRef<HTMLDivElement>(null);
  const dropping = useSignal(false);
  useLayoutEffect(() => start(target.current!), []);
  return (
    <main
      class="map-panel"
      data-dropping={dropping.value}
      aria-busy={slice.value.loading}
      onDragOver={(event) => (event.preventDefault(), dropping.value = true)}
      onDragLeave={() => dropping.value = false}
      onDrop={(
        event,
      ) => (event.preventDefault(), dropping.value = false, addOverlays(event.dataTransfer?.files ?? []))}
    >
      {model.value && <Tools />}
      {model.value && <DepthSlider model={model.value} />}
      <div
        ref={target}
        class="map"
        tabIndex={0}
        role="application"
        aria-label="Map. Arrow keys pan, plus and minus zoom, and Enter acts as a click at the centre."
      />
      {model.value && (
        <div class="reframe card">
          <IconButton name="frame" label="Show the whole model" onClick={() => commit({ map: "" })} />
        </div>
      )}
      <Legend />
      <Readout />
      <div class="map-state">
        <MapState />
      </div>
    </main>
  );
}

export function startSketch(): void {
  sketch.value = [];
  map.getTargetElement()!.focus();
}

function Tools(): VNode {
  const drawn = sketch.value;
  if (!drawn) {
    return (
      <div class="tools">
        <button type="button" class="primary" onClick={startSketch}>
          <Icon name="line" />Draw a section
        </button>
        {!view.value.line && probes.value.length === 0 && (
          <span class="tip">or click anywhere for a profile</span>
        )}
      </div>
    );
  }
  return (
    <div class="tools">
      <button type="button" class="primary" disabled={drawn.length < 2} onClick={finishSketch}>Finish</button>
      <button type="button" onClick={() => sketch.value = undefined}>Cancel</button>
      <span class="tip" role="status">
        {["Click where the line starts", "Click the next point"][drawn.length] ??
          "Add a bend, or click the last point again"}
      </span>
    </div>
  );
}

function MapState(): VNode | null {
  const open = (id: string, label: string) => (
    <button type="button" onClick={() => openModel(id)}>{label}</button>
  );
  const { data, error } = catalogue.value;
  if (error) return <Failure title="The models did not load" error={error} />;
  if (!data) return <Message title="Loading the models…" busy />;
  if (models.value.length === 0) {
    return (
      <Message title="No model yet">
        <p>
          Run <code>lithoscope demo</code> for a synthetic one, or <code>lithoscope import</code>{" "}
          for your own stations. It will appear here when it is built.
        </p>
      </Message>
    );
  }
  if (!latest.value) {
    const { id, title } = models.value[0]!;
    return <Message title={`There is no model “${modelId.value}”`}>{open(id, `Open ${title}`)}</Message>;
  }
  if (chosenVersion.value.error) {
    return (
      <Failure title="This version did not load" error={chosenVersion.value.error}>
        <button type="button" onClick={() => commit({ version: "" })}>Open the latest</button>
      </Failure>
    );
  }
  if (slice.value.error) {
    return (
      <Failure title="This map cannot be drawn" error={slice.value.error}>
        {open(modelId.value, "Reset the view")}
      </Failure>
    );
  }
  if (tilesFailed.value) {
    return <Failure title="Part of the map did not load" error="A blank area may still have data." />;
  }
  if (stations.value.error) return <Failure title="The stations did not load" error={stations.value.error} />;
  return slice.value.data ? null : <Message title="Drawing the map…" busy />;
}
