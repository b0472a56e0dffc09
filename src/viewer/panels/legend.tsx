import type { VNode } from "preact";
import { fixed, formatPosition, tickLabels } from "../../figures/format-number.ts";
import type { PointAnswer, Value } from "../../query/answers.ts";
import { siteName } from "../../query/lattice.ts";
import { slice } from "../map/slice-layer.ts";
import { AVERAGED, fastAxes, KEY_PIXELS } from "../state/fast-axes.ts";
import { hover, hovered } from "../state/hover.ts";
import { model, stations } from "../state/model.ts";
import { view } from "../state/view.ts";
import { estimate } from "../ui/estimate.ts";

/** What the map's colour stands for at a point. */
function mapped(point: PointAnswer): Value {
  const { stat = "mean", reference } = slice.value.data?.legend ?? {};
  const { mean, lower, upper } = point;
  if (stat === "width") return lower === null || upper === null ? null : upper - lower;
  if (stat === "anomaly") return mean === null || !reference ? null : 100 * (mean / reference - 1);
  return stat === "probability" ? null : point[stat];
}

export function Legend(): VNode | null {
  const legend = slice.value.data?.legend;
  if (!legend) return null;
  const { title, colors, ticks, min, max, empty, minus, picked, depth, depthDatum } = legend;
  const at = (value: number) => `${Math.max(0, Math.min(100, 100 * (value - min) / (max - min)))}%`;
  const labels = tickLabels(ticks);
  const every = labels.join(" ").length > 30 ? 2 : 1;
  const value = hovered.value.data ? mapped(hovered.value.data) : null;
  const belowSea = depthDatum === "sea-level" && depth !== null && !String(depth).startsWith("moho");
  const notes = [
    belowSea && "Depth is below sea level",
    minus && `Minus ${minus}`,
    picked,
    view.value.fade && "Paler where less certain",
  ].filter(
    Boolean,
  );
  return (
    <figure class="legend card" aria-label="Legend">
      <figcaption>{title}</figcaption>
      {empty
        ? <p class="hint">The model has no data in this slice.</p>
        : legend.categories
        ? (
          <ul class="categories">
            {legend.categories.map(({ value: label, color }) => (
              <li key={label} aria-current={label === value}>
                <i style={{ background: color }} />
                {label}
              </li>
            ))}
          </ul>
        )
        : (
          <>
            <div class="ramp" style={{ background: `linear-gradient(to right, ${colors.join()})` }}>
              {value !== null && <i style={{ left: at(value) }} />}
            </div>
            <div class="ticks">
              {ticks.map((tick, i) => (
                <span key={tick} style={{ left: at(tick) }}>{i % every === 0 && labels[i]}</span>
              ))}
            </div>
          </>
        )}
      {notes.length > 0 && <p class="hint">{notes.join(". ")}.</p>}
      <AxisKey />
      <CrossKey />
      <FlagKey />
    </figure>
  );
}

function AxisKey(): VNode | null {
  const { data, error } = fastAxes.value;
  if (error) return <p class="hint axis-key">The fast axes did not load. {error}</p>;
  if (!data) return null;
  const { bars, measured, terms, keyPercent } = data;
  if (!terms) {
    return (
      <p class="hint axis-key">
        <b>This period has no anisotropy.</b> It was not solved for, or not resolved.
      </p>
    );
  }
  if (measured === 0) return <p class="hint axis-key">No anisotropy at the nodes sampled in this view.</p>;
  return (
    <p class="hint axis-key">
      <i aria-hidden="true" style={{ width: `${KEY_PIXELS}px` }} /> Fast axis of{" "}
      {keyPercent}% anisotropy{terms === AVERAGED && ", averaged"}. Drawn where significant at 95%:{" "}
      {bars.length} of {measured} places.
    </p>
  );
}

function CrossKey(): VNode | null {
  const crossed = stations.value.data?.features.filter(({ properties }) => properties.converged === false) ??
    [];
  if (crossed.length === 0 || view.value.stations === "0" || !model.value) return null;
  return (
    <p class="hint cross-key">
      <b aria-hidden="true">×</b> {siteName(model.value, "Station")} not converged,{" "}
      {crossed[0]!.properties.inVolume ? "but used" : "left out"} ({crossed.length})
    </p>
  );
}

function FlagKey(): VNode | null {
  const count = stations.value.data?.features.filter(({ properties }) => properties.adequate === false)
    .length;
  if (!count || view.value.stations === "0" || !model.value) return null;
  return (
    <p class="hint flag-key">
      <i aria-hidden="true" /> {siteName(model.value, "Station")} flagged: poor fit or prior’s edge ({count})
    </p>
  );
}

export function Readout(): VNode | null {
  const point = hovered.value.data;
  if (!point || !hover.value) return null;
  const stat = slice.value.data?.legend.stat ?? "mean";
  const { value, interval } = estimate(
    point,
    stat === "median" ? point.median : point.mean,
    point.lower,
    point.upper,
  );
  const other = stat === "mean" || stat === "median" ? null : mapped(point);
  const { station } = hover.value;
  return (
    <output class="readout card">
      <strong>{stat !== "mean" && stat !== "median" && point.mean !== null && "Mean "}{value}</strong>
      <span>{interval}</span>
      {other !== null && (
        <span>
          {stat}{" "}
          {stat === "anomaly" ? `${fixed(other, 2)}%` : `${Number(other.toPrecision(3))} ${point.unit}`}
        </span>
      )}
      <span class="hint">
        {formatPosition([point.lon, point.lat], 8)}
        {station !== undefined && ` · ${siteName(point)} ${station}`}
      </span>
    </output>
  );
}
