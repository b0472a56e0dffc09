import type { ComponentType, VNode } from "preact";
import { formatPosition } from "../../figures/format-number.ts";
import { surfaceLabel } from "../../figures/surfaces.ts";
import { siteName } from "../../query/lattice.ts";
import { estimate } from "../ui/estimate.ts";
import type { DetailProps } from "./detail-props.ts";
import { InterfaceDetails } from "./interface-details.tsx";
import { InversionDetails } from "./inversion-details.tsx";

/** The blocks under the profile, in order. Each gives null where it has nothing to say. */
export const PLACE_DETAILS: ComponentType<DetailProps>[] = [Facts, InterfaceDetails, InversionDetails];

function Facts({ answer }: DetailProps): VNode {
  const { id, lon, lat, draws, elevation, nearestStationKm } = answer;
  const facts: [string, string | false][] = [
    ["Position", id !== undefined && formatPosition([lon, lat], 5)],
    ["Elevation", typeof elevation === "number" && `${elevation} km`],
    [
      "Posterior",
      id !== undefined && (draws ? `${draws.toLocaleString("en")} draws` : "A summary, without draws"),
    ],
    [
      `Nearest ${siteName(answer)}`,
      id === undefined && nearestStationKm !== null && `${Number(nearestStationKm.toPrecision(3))} km`,
    ],
    // The figure gives the Moho, and every surface of a model that has no depth.
    ...Object.entries(answer.surfaces).filter(([name]) => name !== "moho" && answer.depth.length > 0).map(
      ([name, surface]): [string, string] => {
        const { value, interval } = estimate(
          { ...answer, ...surface },
          surface.median,
          surface.lower,
          surface.upper,
        );
        return [surfaceLabel(answer, name), interval ? `${value} (${interval})` : value];
      },
    ),
  ];
  return (
    <dl class="facts">
      {facts.filter(([, text]) => text).map(([name, text]) => (
        <div key={name}>
          <dt>{name}</dt>
          <dd>{text}</dd>
        </div>
      ))}
    </dl>
  );
}
