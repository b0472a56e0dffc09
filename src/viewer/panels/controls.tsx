import type { VNode } from "preact";
import { withUnit } from "../../../tiles/labels.ts";
import { describeVariable } from "../../posterior/variables.ts";
import { type Model, models, versions } from "../state/model.ts";
import { canPickMoho, DEFAULT_PICK, depth, givesMoho, variable, withMoho } from "../state/slice.ts";
import { commit, view } from "../state/view.ts";
import { type Choice, Entry, Select } from "../ui/fields.tsx";
import { ColorControls } from "./color-controls.tsx";
import { DepthControls } from "./depth-controls.tsx";
import { VersionSelect } from "./header.tsx";
import { LayerControls } from "./layer-controls.tsx";

/** A scale that was set for one quantity is wrong for the next. */
const NEW_SCALE = { rescale: "", colormap: "", threshold: "" };
const NEW_SECTION_SCALE = { section_rescale: "", mantle_rescale: "", reference: "" };

export function Controls({ model }: { model: Model }): VNode {
  return (
    <aside class="controls" aria-label="Map settings">
      <section>
        <div class="narrow-only">
          <VersionSelect />
        </div>
        <VariableSelect model={model} />
        <StatisticSelect model={model} />
        {view.value.stat === "probability" && (
          <Entry
            numeric
            label={withUnit("Threshold", model.units[variable.value] ?? "")}
            value={view.value.threshold}
            onChange={(threshold) => threshold && commit({ threshold })}
          />
        )}
        <MinusSelect model={model} />
      </section>
      {model.depthRange && (
        <section>
          {depth.value && <DepthControls model={model} />}
          {!depth.value && (
            <p class="hint">This map needs no depth. Sections and profiles still show the volume.</p>
          )}
          {canPickMoho.value && !givesMoho.value && <PickSelect model={model} />}
        </section>
      )}
      <ColorControls />
      <LayerControls model={model} />
    </aside>
  );
}

function VariableSelect({ model }: { model: Model }): VNode {
  const named = (names: string[]) => names.map((name): Choice => [name, describeVariable(name)]);
  return (
    <Select
      label="Variable"
      value={variable.value}
      choices={named(model.variables)}
      groups={{
        "Surfaces": named(model.surfaces),
        "Derived maps": named(model.derived),
        "From a picked Moho": named(model.derivedWithPick),
      }}
      onChange={(name) =>
        commit({
          variable: name,
          ...isUnavailable(view.value.stat, model, name) && { stat: "" },
          ...NEW_SCALE,
          ...model.variables.includes(name) && NEW_SECTION_SCALE,
          ...model.derivedWithPick.includes(name) && withMoho(),
        })}
    />
  );
}

const STATISTICS: [stat: string, label: string][] = [
  ["", "Mean"],
  ["median", "Median"],
  ["anomaly", "Anomaly (%)"],
  ["sd", "Standard deviation"],
  ["width", "Width of the 90% interval"],
  ["lower", "Lower end of the interval"],
  ["upper", "Upper end of the interval"],
  ["probability", "Chance of exceeding…"],
];

function isUnavailable(stat: string, model: Model, name: string): boolean {
  if (stat === "anomaly") return !!view.value.minus || model.units[name] === "%";
  const hasNone = model.uncertainty === "none" || model.withoutUncertainty.includes(name);
  return hasNone && stat !== "" && stat !== "median";
}

function StatisticSelect({ model }: { model: Model }): VNode {
  return (
    <Select
      label="Statistic"
      value={view.value.stat}
      choices={STATISTICS.map(([stat, label]) => [stat, label, isUnavailable(stat, model, variable.value)])}
      onChange={(stat) => commit({ stat, ...NEW_SCALE })}
    />
  );
}

function MinusSelect({ model }: { model: Model }): VNode {
  const { minus, stat } = view.value;
  const others = (versions.value.data?.versions ?? []).filter(({ version }) => version !== model.version);
  return (
    <Select
      label="Subtract"
      value={minus}
      choices={[["", "Nothing"]]}
      groups={{
        "Another version": others.map(({ version }) => [`${model.id}@${version}`, `Version ${version}`]),
        "Another model": models.value.filter(({ id }) => id !== model.id)
          .map(({ id, title, units, depthDatum }) =>
            depth.value && variable.value in units && depthDatum !== model.depthDatum
              ? [id, `${title} (another depth datum)`, true]
              : [id, title, !(variable.value in units)]
          ),
      }}
      onChange={(minus) =>
        commit({ minus, stat: stat === "anomaly" ? "" : stat, ...NEW_SCALE, ...NEW_SECTION_SCALE })}
    />
  );
}

function PickSelect({ model }: { model: Model }): VNode {
  const { style } = view.value;
  const withoutMoho = {
    ...depth.value.includes("moho") && { depth: "" },
    ...model.derivedWithPick.includes(variable.value) && { variable: "", ...NEW_SCALE },
    style: style === "crust-mantle" ? "" : style,
  };
  return (
    <Select
      label="Moho"
      value={view.value.pick}
      choices={[
        ["", "None given"],
        ["vs:4.0", "Picked at Vs 4.0 km/s"],
        [DEFAULT_PICK, "Picked at Vs 4.2 km/s"],
        ["gradient", "Picked by gradient"],
      ]}
      onChange={(pick) => commit({ pick, ...!pick && withoutMoho })}
    />
  );
}
