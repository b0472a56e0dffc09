import type { VNode } from "preact";
import { describeUncertainty } from "../../../tiles/labels.ts";
import { siteName } from "../../query/lattice.ts";
import { depthScale, tidy } from "../state/depth.ts";
import type { Model } from "../state/model.ts";
import { Dialog } from "../ui/dialog.tsx";
import { ValidationReport } from "./validation-report.tsx";

export function AboutDialog({ model, onClose }: { model: Model; onClose: () => void }): VNode {
  const { name, unit, factor } = depthScale(model);
  const spacing = Number(model.stationSpacingKm?.toPrecision(2));
  const facts = {
    "Credit": model.credit ?? "None was given.",
    "Version": `${model.id}@${model.version}, built ${model.createdAt.slice(0, 16).replace("T", " ")} UTC`,
    [`${siteName(model, "Station")}s`]: model.stationCount === 1 ? "1" : model.stationCount > 0 &&
      `${model.stationCount.toLocaleString("en")}, about ${spacing} km apart`,
    "Grid": `${model.step}°, ${model.method === "grid" ? "as published" : `by ${model.method}`}`,
    [name]: model.depthRange &&
      `${model.depthRange.map((end) => tidy(end * factor)).join(" to ")} ${unit}${
        name === "Depth" ? ` below ${model.depthDatum === "surface" ? "the surface" : "sea level"}` : ""
      }`,
    "Intervals hold": describeUncertainty(model.uncertainty, siteName(model)),
  };
  return (
    <Dialog title={model.title} onClose={onClose}>
      {model.synthetic && <p class="warning">This model is synthetic. It is not the real Earth.</p>}
      {model.caveats?.length > 0 && (
        <section class="warning caveats" aria-label="Caveats">
          <h3>Caveats</h3>
          <ul>{model.caveats.map((text) => <li key={text}>{text}</li>)}</ul>
        </section>
      )}
      <dl class="facts">
        {Object.entries(facts).filter(([, text]) => text).map(([name, text]) => (
          <div key={name}>
            <dt>{name}</dt>
            <dd>{text}</dd>
          </div>
        ))}
      </dl>
      <h3>Validation of the interpolation</h3>
      {model.stationCount > 1
        ? <ValidationReport model={model} onLeave={onClose} />
        : <p>This model has {model.stationCount ? "too few" : "no"} stations to hold out.</p>}
    </Dialog>
  );
}
