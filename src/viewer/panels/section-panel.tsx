import { useSignal } from "@preact/signals";
import type { VNode } from "preact";
import { useMemo } from "preact/hooks";
import { isDepthAxis } from "../../figures/axes.ts";
import { transectFigure } from "../../figures/transect-figure.ts";
import { messageOf } from "../api.ts";
import { model, source } from "../state/model.ts";
import {
  canAlign,
  figureOptions,
  isAbsolute,
  isAligned,
  section,
  sectionStyle,
  sectionUrl,
} from "../state/section.ts";
import { canPickMoho, hasMoho, withMoho } from "../state/slice.ts";
import { commit, type View, view } from "../state/view.ts";
import { Downloads, fetchBlob } from "../ui/downloads.tsx";
import { Entry, Segments, Toggle } from "../ui/fields.tsx";
import { Figure, page, useRoom } from "../ui/figure.tsx";
import { Icon, IconButton } from "../ui/icon.tsx";
import { Failure, Message } from "../ui/message.tsx";
import { BottomEntry } from "./depth-controls.tsx";
import { startSketch } from "./map-panel.tsx";
import { SectionCursor } from "./section-cursor.tsx";

export function SectionPanel(): VNode {
  const showOptions = useSignal(false);
  if (!view.value.line) {
    return (
      <section class="section-panel unused">
        <Message title="No section yet">
          <button type="button" onClick={startSketch}>Draw a line on the map</button>
        </Message>
      </section>
    );
  }
  const files = Object.fromEntries(
    (["svg", "png", "csv"] as const).map((format) => [format, () => fetchBlob(sectionUrl(format))]),
  );
  return (
    <section class="section-panel" aria-label="Section" aria-busy={section.value.loading}>
      <header class="toolbar">
        {model.value?.depthRange && <StyleChoice />}
        <button
          type="button"
          aria-expanded={showOptions.value}
          onClick={() => showOptions.value = !showOptions.value}
        >
          <Icon name="sliders" />Options
        </button>
        <Downloads what="section" stem={source.value!} files={files} />
        <IconButton name="close" label="Remove the section" onClick={() => commit({ line: "" })} />
      </header>
      {showOptions.value && <Options />}
      <SectionFigure />
    </section>
  );
}

function StyleChoice(): VNode | null {
  if (model.value?.periods) return null;
  return (
    <Segments
      label="Section style"
      value={sectionStyle.value}
      choices={[
        ["crust-mantle", "Crust + mantle", !isAbsolute.value || !(hasMoho.value || canPickMoho.value)],
        ["plain", view.value.minus ? "Difference" : isAbsolute.value ? "Absolute" : "Perturbation"],
        ["anomaly", "Anomaly", !isAbsolute.value],
        ["uncertainty", "Uncertainty", model.value?.uncertainty === "none"],
      ]}
      onChange={(style) => commit({ style, section_rescale: "", ...style === "crust-mantle" && withMoho() })}
    />
  );
}

function Options(): VNode {
  const field = (name: keyof View, label: string, placeholder: string, numeric = false) => (
    <Entry
      label={label}
      value={view.value[name]}
      placeholder={placeholder}
      numeric={numeric}
      onChange={(text) => commit({ [name]: text })}
    />
  );
  const split = sectionStyle.value === "crust-mantle";
  return (
    <div class="options">
      {field("name", "Name", "A")}
      {model.value!.depthRange && <BottomEntry />}
      {model.value!.depthRange && isDepthAxis(model.value!.axis) &&
        field("exaggeration", "Exaggeration", "Fit", true)}
      {field("section_rescale", split ? "Crust range" : "Range", "low, high")}
      {split && field("mantle_rescale", "Mantle range (%)", "low, high")}
      {(split || sectionStyle.value === "anomaly") && field("reference", "Reference", "Mean", true)}
      {canAlign.value && (
        <Toggle
          label="Align at the Moho"
          value={isAligned.value}
          disabled={split}
          onChange={(on) => commit({ align: on ? "moho" : "none" })}
        />
      )}
      <div class="wide">{field("line", "Vertices (lon, lat, lon, lat, …)", "")}</div>
    </div>
  );
}

function SectionFigure(): VNode {
  const [room, width, windowHeight] = useRoom();
  const { data, error } = section.value;
  const options = figureOptions.value;
  const drawn = useMemo(() => {
    if (!data || width === 0) return undefined;
    // On a large screen the whole figure is magnified, text too, so that a room can read it.
    const scale = Math.max(1, Math.min(width / 1150, windowHeight / 900));
    const height = Math.round(Math.max(130, Math.min(0.36 * width, 0.56 * windowHeight - 330) / scale));
    try {
      return transectFigure(page, data, {
        ...options,
        width: Math.round(Math.max(340, width / scale)),
        height,
      });
    } catch (error) {
      return messageOf(error);
    }
  }, [data, options, width, windowHeight]);
  const failure = error ?? (typeof drawn === "string" && !section.value.loading ? drawn : undefined);
  return (
    <div class="section-figure" ref={room}>
      {failure
        ? <Failure title="This section cannot be drawn" error={failure} />
        : data && drawn instanceof Element
        ? (
          <SectionCursor answer={data} svg={drawn}>
            <Figure svg={drawn} label="Cross-section along the line. Its numbers are in the CSV file." />
          </SectionCursor>
        )
        : <Message title="Cutting the section…" busy />}
    </div>
  );
}
