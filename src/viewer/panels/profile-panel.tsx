import type { VNode } from "preact";
import { useMemo } from "preact/hooks";
import { posteriorFigure, type PosteriorOptions, type Series } from "../../figures/posterior-figure.ts";
import { siteName } from "../../query/lattice.ts";
import { get } from "../api.ts";
import { model, source } from "../state/model.ts";
import {
  focus,
  MAX_PINS,
  pin,
  type Probe,
  probes,
  probeUrl,
  profiles,
  removeProbe,
} from "../state/probes.ts";
import { commit, numbers, view } from "../state/view.ts";
import { Downloads, pngBlob, svgBlob } from "../ui/downloads.tsx";
import { Figure, page, useRoom } from "../ui/figure.tsx";
import { Icon, IconButton } from "../ui/icon.tsx";
import { Failure, Message } from "../ui/message.tsx";
import { BottomEntry } from "./depth-controls.tsx";
import { InversionFlags } from "./inversion-details.tsx";
import { PLACE_DETAILS } from "./place-details.tsx";

function draw(size: PosteriorOptions = {}): Element | undefined {
  const series = probes.value.flatMap(({ key, label, color }): (Series & { key: string })[] => {
    const answer = profiles.value.data?.find((result) => result.key === key)?.answer;
    return answer ? [{ key, label, color, answer }] : [];
  });
  const inFocus = series.find(({ key }) => key === focus.value?.key) ?? series.at(-1);
  return inFocus &&
    posteriorFigure(page, series, inFocus, { ...size, bottom: numbers(view.value.bottom)[0] });
}

/** One table for all the places, whose rows give their own positions. */
async function csv(): Promise<Blob> {
  const tables = await Promise.all(
    probes.value.map(async (probe) => (await get(probeUrl(probe, { format: "csv" }))).text()),
  );
  return new Blob(tables.map((table, i) => i === 0 ? table : table.slice(table.indexOf("\n") + 1)), {
    type: "text/csv",
  });
}

export function ProfilePanel(): VNode {
  const probe = focus.value;
  if (!probe) {
    return (
      <section class="profile-panel unused">
        <Message title="No profile yet">
          <p>Tap the map, or a {siteName(model.value ?? {})} for its own posterior.</p>
        </Message>
      </section>
    );
  }
  const { answer, error } = profiles.value.data?.find(({ key }) => key === probe.key) ?? {};
  const files = { svg: () => Promise.resolve(svgBlob(draw()!)), png: () => pngBlob(draw()!), csv };
  return (
    <section class="profile-panel" aria-label="Profile" aria-busy={profiles.value.loading}>
      <header class="toolbar">
        <h2>Profile</h2>
        {answer && <Downloads what="profile" stem={source.value!} files={files} />}
        <IconButton name="close" label="Close the profiles" onClick={() => commit({ at: "", pins: "" })} />
      </header>
      <ul class="probes">{probes.value.map((probe) => <ProbeRow key={probe.key} probe={probe} />)}</ul>
      {error && <Failure title={`${probe.label} did not load`} error={error} />}
      {answer && <InversionFlags probe={probe} answer={answer} />}
      <ProfileFigure />
      {answer && answer.depth.length > 1 && (
        <div class="profile-options">
          <BottomEntry />
        </div>
      )}
      {answer && PLACE_DETAILS.map((Detail, i) => <Detail key={i} probe={probe} answer={answer} />)}
    </section>
  );
}

function ProbeRow({ probe: { key, label, color, pinned, station } }: { probe: Probe }): VNode {
  const failed = profiles.value.data?.some((result) => result.key === key && result.error);
  return (
    <li>
      <button
        type="button"
        class="probe"
        aria-pressed={key === focus.value?.key}
        onClick={() => commit({ at: key })}
      >
        <i class={station === undefined ? "dot" : "triangle"} style={{ background: color }} />
        <span>{label}{failed && " (not loaded)"}</span>
      </button>
      {pinned
        ? <IconButton name="close" label={`Unpin ${label}`} onClick={() => removeProbe(key)} />
        : (
          <button type="button" disabled={probes.value.length > MAX_PINS} onClick={() => pin(key)}>
            <Icon name="pin" />Pin to compare
          </button>
        )}
    </li>
  );
}

function ProfileFigure(): VNode {
  const [room, width, windowHeight] = useRoom();
  const { data, loading } = profiles.value;
  const height = Math.max(220, Math.min(560, windowHeight - (innerWidth < 980 ? 640 : 550)));
  const svg = useMemo(
    () => width > 0 ? draw({ width, height }) : undefined,
    [data, probes.value, focus.value, view.value.bottom, width, height],
  );
  return (
    <div class="profile-figure" ref={room}>
      {svg && <Figure svg={svg} label="Profiles and their intervals. The numbers are in the CSV file." />}
      {!svg && loading && <Message title="Reading the profile…" busy />}
    </div>
  );
}
