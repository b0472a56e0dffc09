import type { VNode } from "preact";
import { useMemo } from "preact/hooks";
import type { InvertedStation } from "../../figures/fit-figure.ts";
import { interfacesFigure, layerSummary } from "../../figures/interfaces-figure.ts";
import type { LayerReport } from "../../posterior/report.ts";
import { Figure, page, useRoom } from "../ui/figure.tsx";
import type { DetailProps } from "./detail-props.ts";

export function InterfaceDetails({ answer }: DetailProps): VNode | null {
  const report = answer.inversion?.transdimensional;
  return report ? <Interfaces answer={answer as InvertedStation} report={report} /> : null;
}

function Interfaces({ answer, report }: { answer: InvertedStation; report: LayerReport }): VNode {
  const [room, width] = useRoom();
  const svg = useMemo(() => width > 0 ? interfacesFigure(page, answer, report, width) : undefined, [
    answer,
    width,
  ]);
  const label = `The probability of an interface by depth, and of each number of layers. ${
    layerSummary(report)
  }`;
  return <div class="interfaces" ref={room}>{svg && <Figure svg={svg} label={label} />}</div>;
}
