import { signal } from "@preact/signals";
import type { VNode } from "preact";
import { connected, jobs } from "../state/live.ts";
import { latest, model, modelId, models, openModel, versions } from "../state/model.ts";
import { commit, view } from "../state/view.ts";
import { type Choice, Select } from "../ui/fields.tsx";
import { Icon } from "../ui/icon.tsx";
import { AboutDialog } from "./about-dialog.tsx";
import { ExportDialog } from "./export-dialog.tsx";

const dialog = signal("");

export function Header(): VNode {
  const close = () => dialog.value = "";
  return (
    <header class="masthead">
      <h1>
        <img src="viewer/icon.svg" alt="" width="26" height="26" />
        <span>Lithoscope</span>
      </h1>
      {models.value.length > 0 && (
        <div class="model-choice">
          <Select
            label="Model"
            value={modelId.value}
            choices={models.value.map(({ id, title }) => [id, title])}
            onChange={openModel}
          />
        </div>
      )}
      {latest.value && (
        <div class="version-choice">
          <VersionSelect />
        </div>
      )}
      {model.value?.synthetic && <span class="badge">Synthetic</span>}
      {!!model.value?.caveats?.length && !model.value.synthetic && (
        <button
          type="button"
          class="badge"
          onClick={() => dialog.value = "about"}
        >
          Caveats
        </button>
      )}
      <Activity />
      <nav aria-label="Page">
        {model.value && (
          <>
            <button type="button" aria-label="About this model" onClick={() => dialog.value = "about"}>
              <Icon name="info" />
              <span>About this model</span>
            </button>
            <button type="button" aria-label="Export" onClick={() => dialog.value = "export"}>
              <Icon name="download" />
              <span>Export</span>
            </button>
          </>
        )}
        <a href="docs">API</a>
      </nav>
      {model.value && dialog.value === "about" && <AboutDialog model={model.value} onClose={close} />}
      {model.value && dialog.value === "export" && <ExportDialog onClose={close} />}
    </header>
  );
}

export function VersionSelect(): VNode {
  const history = (versions.value.data?.versions ?? [])
    .map(({ version, createdAt }): Choice => [version, `${version} · ${createdAt.slice(0, 10)}`]);
  return (
    <Select
      label="Version"
      value={view.value.version}
      choices={[["", `Latest · ${latest.value?.version}`]]}
      groups={{ "Stay on": history }}
      onChange={(version) => commit({ version })}
    />
  );
}

function Activity(): VNode {
  const own = jobs.value.filter((job) => job.model === modelId.value || !model.value);
  const job = own.find(({ state }) => state === "running") ?? own[0];
  const { stage = job?.state, done = 0, total = 0 } = job?.progress ?? {};
  return (
    <div class="activity">
      {!connected.value ? <span role="status">Reconnecting…</span> : job && (
        <>
          <span>{job.kind === "build" ? "Building" : job.kind}: {stage}</span>
          {total > 0 ? <progress aria-label="Job" value={done} max={total} /> : <span class="spinner" />}
        </>
      )}
    </div>
  );
}
