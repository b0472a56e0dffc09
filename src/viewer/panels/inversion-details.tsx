import type { VNode } from "preact";
import { useMemo } from "preact/hooks";
import {
  adequacy,
  diagnostics,
  inversionFigure,
  type InvertedStation,
  verdict,
} from "../../figures/fit-figure.ts";
import { Figure, page, useRoom } from "../ui/figure.tsx";
import type { DetailProps } from "./detail-props.ts";

export function InversionDetails({ answer }: DetailProps): VNode | null {
  return answer.inversion ? <Inversion answer={answer as InvertedStation} /> : null;
}

export function InversionFlags({ answer: { inversion } }: DetailProps): VNode | null {
  if (!inversion?.flags?.length) return null;
  return (
    <div class="warning flags" role="note">
      <strong>{adequacy(inversion)}</strong>
      <ul>{inversion.flags.map(({ message }) => <li key={message}>{message}</li>)}</ul>
    </div>
  );
}

function Inversion({ answer }: { answer: InvertedStation }): VNode {
  const [room, width] = useRoom();
  const svg = useMemo(() => width > 0 ? inversionFigure(page, answer, width) : undefined, [answer, width]);
  const label = `Data against predictions, and prior against posterior. ${verdict(answer)}. ${
    adequacy(answer.inversion)
  }. ${diagnostics(answer.inversion)}`;
  return <div class="inversion" ref={room}>{svg && <Figure svg={svg} label={label} />}</div>;
}
