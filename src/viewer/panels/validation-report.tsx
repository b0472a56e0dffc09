import * as Plot from "@observablehq/plot";
import { signal } from "@preact/signals";
import { extent, max } from "d3-array";
import type { VNode } from "preact";
import { useEffect, useMemo } from "preact/hooks";
import type { Range } from "../../../tiles/color-scale.ts";
import { withUnit } from "../../../tiles/labels.ts";
import { axisX, axisY, depthAxis } from "../../figures/axes.ts";
import { Sheet } from "../../figures/sheet.ts";
import { describeVariable } from "../../posterior/variables.ts";
import type { ValidationAnswer } from "../../query/validation-answer.ts";
import type { Value } from "../../query/answers.ts";
import { siteName } from "../../query/lattice.ts";
import { validationScope } from "../../query/validation-scope.ts";
import { modelUrl } from "../api.ts";
import { type Model, source } from "../state/model.ts";
import { STATION } from "../state/probes.ts";
import { resource } from "../state/resource.ts";
import { volumeVariable } from "../state/slice.ts";
import { commit } from "../state/view.ts";
import { Figure, page } from "../ui/figure.tsx";
import { Failure, Message } from "../ui/message.tsx";

/** The report can take the server a while, so it is asked for only when it is read. */
const wanted = signal(false);
const report = resource<ValidationAnswer>(() =>
  wanted.value && source.value
    ? modelUrl(source.value, "/validation", { variable: volumeVariable.value })
    : undefined
);

const percent = (value: Value) => value === null ? "–" : `${(100 * value).toFixed(1)}%`;
const amount = (value: Value, unit: string) =>
  value === null ? "–" : `${Number(value.toPrecision(2))} ${unit}`.replace("-", "−");

export function ValidationReport({ model, onLeave }: { model: Model; onLeave: () => void }): VNode {
  useEffect(() => (wanted.value = true, () => void (wanted.value = false)), []);
  const { data, error } = report.value;
  const charts = useMemo(() => data && data.byDepth.length > 1 ? byDepth(data, model) : [], [data]);
  const [site, Site] = [siteName(model), siteName(model, "Station")];
  const { tests, doesNotTest } = validationScope(site);
  if (error) return <Failure title="There is no report" error={error} />;
  if (!data) return <Message title={`Predicting held-out ${site}s…`} busy />;
  const rows = Object.entries({ [data.variable]: data, ...data.surfaces });
  return (
    <>
      <p>
        <strong>{tests}</strong> {doesNotTest}
      </p>
      <p>
        {Site}s were held out in {data.folds}{" "}
        groups and predicted from the rest. An honest 90% interval holds about 90% of them.
        {data.uncovered > 0 && ` ${data.uncovered} values lay beyond the other ${site}s and are not scored.`}
      </p>
      <table>
        <thead>
          <tr>
            <td />
            <th>Held-out RMS error</th>
            <th>Bias</th>
            <th>In the 90%</th>
            <th>In the 50%</th>
          </tr>
        </thead>
        <tbody>
          {rows.map(([name, { rms, bias, coverage90, coverage50, unit }]) => (
            <tr key={name}>
              <th scope="row">{describeVariable(name)}</th>
              <td>{amount(rms, unit)}</td>
              <td>{amount(bias, unit)}</td>
              <td>{percent(coverage90)}</td>
              <td>{percent(coverage50)}</td>
            </tr>
          ))}
        </tbody>
      </table>
      <div class="charts">{charts.map(([label, svg]) => <Figure key={label} svg={svg} label={label} />)}</div>
      {data.outliers.length > 0 && (
        <>
          <h3>{Site}s that disagree most with their neighbours</h3>
          <div class="chips">
            {data.outliers.slice(0, 10).map(({ id, score }) => (
              <button key={id} type="button" onClick={() => (commit({ at: STATION + id }), onLeave())}>
                {id} <span class="hint">{score.toFixed(1)} sd</span>
              </button>
            ))}
          </div>
        </>
      )}
    </>
  );
}

function byDepth({ byDepth: rows, unit }: ValidationAnswer, model: Model): [string, Element][] {
  const depths = extent(rows, ({ depth }) => depth) as Range;
  const chart = (
    label: string,
    domain: Range,
    factor: number,
    columns: string[],
    targets: number[],
  ): [string, Element] => {
    const sheet = new Sheet(page, 320);
    sheet.plot(Plot.plot({
      width: 320,
      height: 240,
      marginLeft: 68,
      marginBottom: 44,
      marginTop: 8,
      x: { domain },
      y: { domain: depths, reverse: true },
      marks: [
        Plot.ruleX(targets, { strokeDasharray: "3 3" }),
        columns.map((x, i) =>
          Plot.line(rows, { x, y: "depth", stroke: i ? "#56b4e9" : "#0b4a8b", strokeWidth: 2 })
        ),
        Plot.frame(),
        axisX({ label, domain, factor }, 4),
        axisY(depthAxis(model, depths), 5),
      ],
    }));
    return [label, sheet.finish()];
  };
  return [
    chart(withUnit("RMS error", unit), [0, 1.05 * (max(rows, ({ rms }) => rms) || 1)], 1, ["rms"], []),
    chart("In the 50% and 90% intervals (%)", [0, 1], 100, ["coverage90", "coverage50"], [0.5, 0.9]),
  ];
}
